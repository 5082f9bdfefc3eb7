import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { videoHasLocation } from "../../src/content/media/location.js";
import { dated } from "../helpers/engines/served.js";
import { read } from "../helpers/in-process.js";
import { box } from "../helpers/media.js";

const PLACE = "+01.0203+004.0506/";
const clip = (...metadata) =>
  Buffer.concat([box("ftyp", "mp42\0\0\0\0isommp42"), box("mdat", Buffer.alloc(2000)), box("moov", ...metadata)]);
const ANDROID = clip(box("udta", box("\xa9xyz", `\0\x12\x15\xc7${PLACE}`)));
const KEY = box("keys", "\0\0\0\0\0\0\0\x01", box("mdta", "com.apple.quicktime.location.ISO6709"));
const APPLE = clip(box("meta", KEY, box("ilst", box("data", "\0\0\0\x01\0\0\0\0", PLACE))));
const THREE_GPP = clip(box("udta", box("loci", Buffer.alloc(27))));

test.each([
  ["clip.mp4", ANDROID, '<video controls src="clip.mp4"></video>'],
  ["clip.MOV", APPLE, '<video controls><source src="clip.MOV"></video>'],
  ["clip.3gp", THREE_GPP, "[The garden](clip.3gp)"],
  ["memo.m4a", ANDROID, '<audio controls src="memo.m4a"></audio>'],
])("%s gets a warning of its location, unless only a draft uses it", async (name, bytes, body) => {
  const warningsWith = async (front) =>
    (await read({ "posts/a.md": dated("A", front, body), [`posts/${name}`]: bytes })).warnings;
  expect(await warningsWith("")).toEqual([
    expect.stringContaining(`posts/a.md:6: ${name} contains the location where it was taken`),
  ]);
  expect(await warningsWith("draft: true")).toEqual([]);
});

test("a video that is always served is checked too, and one whose location was removed passes", async () => {
  const { warnings } = await read({ "public/a.mp4": ANDROID, "public/b.mov": clip(box("meta", KEY)) });
  expect(warnings).toEqual([
    expect.stringContaining("public/a.mp4:1: this recording contains the location where it was taken"),
  ]);
});

test("a location is found wherever the stream is split", async () => {
  for (let at = ANDROID.length - 30; at < ANDROID.length; at += 1)
    expect(await videoHasLocation(Readable.from([ANDROID.subarray(0, at), ANDROID.subarray(at)]))).toBe(true);
});
