import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { probeAudio } from "../../src/content/media/audio.js";
import { seededRandom } from "../helpers/files.js";
import { mp3 } from "../helpers/media.js";

function* chunksOf(bytes, failure?) {
  for (let at = 0; at < bytes.length; at += 5003) yield bytes.subarray(at, at + 5003);
  if (failure) throw failure;
}
const streamOf = (bytes, failure?) => Readable.from(chunksOf(bytes, failure), { objectMode: false });
const probe = (bytes, path = "a.mp3", open = () => streamOf(bytes)) =>
  probeAudio({ path, size: bytes.length, hash: "", type: "file" }, open);

/** 98,304 bytes of what looks like sound, as artwork may. */
const tag = Buffer.concat([
  Buffer.from("ID3\x03\0\0\0\x06\0\0PRIV\0\x01\x7f\xf6\0\0", "latin1"),
  mp3(60).subarray(0, 98_294),
]);
const xing = mp3(0.024);
xing.write("Xing\0\0\0\x03\0\0\x13\x88\0\x10\0\0", 36, "latin1");

test.each([
  ["a steady rate", [mp3(60)], 60],
  ["a quiet opening", [mp3(1, 32), mp3(59)], 60],
  ["a loud opening", [mp3(1, 320), mp3(59, 64)], 60],
  ["a rate that varies at once", [mp3(0.024, 32), mp3(60)], 60],
  ["tags at both ends", [tag, mp3(1, 32), mp3(59), Buffer.from("TAG".padEnd(128))], 60],
  ["two files joined", [mp3(30, 32), tag, mp3(30)], 60],
  ["a Xing header, which is believed", [xing, mp3(1)], 120],
])("an MP3 with %s has its true duration", async (_, parts, duration) => {
  expect(await probe(Buffer.concat(parts))).toEqual({ duration });
});

test("MPEG 2, whose frames are half as long, is counted too", async () => {
  const frames = (count, index, size) =>
    Buffer.alloc(count * size, Buffer.from([0xff, 0xf3, (index << 4) | 4, ...Array(size - 3).fill(0)]));
  expect(await probe(Buffer.concat([frames(50, 4, 96), frames(2450, 8, 192)]))).toEqual({ duration: 60 });
});

test.each(["mp3", "m4a", "ogg", "flac", "wav", "webm"])("bytes that are not %s have no metadata", async (extension) => {
  const random = seededRandom(1);
  const noise = Buffer.from(Array.from({ length: 20_000 }, () => random() * 255));
  for (const bytes of [noise, Buffer.alloc(0)]) expect(await probe(bytes, `a.${extension}`)).toEqual({});
});

test.each([
  ["at once", "a.m4a", mp3(60), 0],
  ["while the library counts", "a.mp3", Buffer.concat([mp3(0.024, 32), mp3(60)]), 200_000],
  ["while frames are counted", "a.mp3", mp3(60), 500_000],
])("a read that fails %s is thrown", async (_, path, bytes, end) => {
  const open = () => streamOf(bytes.subarray(0, end), new Error("git was killed"));
  await expect(probe(bytes, path, open)).rejects.toThrow("git was killed");
});
