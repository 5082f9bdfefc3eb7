import { crc32 } from "node:zlib";

export const LFS_POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 4096\n`;

const BITRATE_INDEX = { 32: 1, 64: 5, 128: 9, 320: 14 };

/** Silent MPEG 1 layer III at 48 kHz, where a frame lasts 24 ms. */
export function mp3(seconds, kilobits = 128) {
  const frame = Buffer.alloc(3 * kilobits);
  frame.set([0xff, 0xfb, (BITRATE_INDEX[kilobits] << 4) | 4]);
  return Buffer.alloc(frame.length * Math.round(seconds / 0.024), frame);
}

const uint32 = (number) => Buffer.from(number.toString(16).padStart(8, "0"), "hex");
const join = (parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : part)));

/** A PNG with one more chunk just before its pixels. */
export function withChunk(png, type, ...data) {
  const at = png.indexOf("IDAT") - 4;
  const body = join([type, ...data]);
  return join([png.subarray(0, at), uint32(body.length - 4), body, uint32(crc32(body)), png.subarray(at)]);
}

export function box(type, ...data) {
  const body = join([type, ...data]);
  return join([uint32(body.length + 4), body]);
}
