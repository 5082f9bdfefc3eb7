import type { Readable } from "node:stream";
import { brotliDecompressSync, inflateSync } from "node:zlib";
import { codeOf } from "../../support/errors.js";
import { MB } from "../../support/sizes.js";
import { boxes, pngChunks } from "./parts.js";

/** EXIF's pointer to GPS data, in each byte order: its tag, then each type and count that writers give it. */
const GPS_POINTERS = [
  { tag: Buffer.from("2588", "hex"), rest: /^(?:04|0d|10|12)0001000000/ },
  { tag: Buffer.from("882500", "hex"), rest: /^(?:04|0d|10|12)(?:00000000)?00000001/ },
];
/** EXIF's entry for north or south, which Canon's CR3 holds with no pointer to it. */
const HEMISPHERES = ["N", "S"].map((letter) => Buffer.from(`\x01\0\x02\0\x02\0\0\0${letter}`, "latin1"));
/**
 * Coordinates as in ISO 6709, which Android writes in `©xyz`, Apple under `com.apple.quicktime.location.ISO6709` and
 * Matroska in a LOCATION tag. The value is matched, because some tools remove it and leave the key.
 */
const COORDINATES = /[+-]\d\d?\.\d{2,15}[+-]\d{1,3}\.\d\d/;
/** The header of 3GPP's location box, which FFmpeg writes into an MP4 file. */
const LOCATION_BOX = Buffer.from("loci\0\0\0\0");
/** Longer than any pattern, so that one is found even if it spans two chunks. */
const OVERLAP = 64;

/** All formats store uncompressed EXIF and XMP verbatim, so this search works for any of them. */
function holdsLocationSign(bytes: Buffer): boolean {
  for (const { tag, rest } of GPS_POINTERS) {
    for (let at = bytes.indexOf(tag); at !== -1; at = bytes.indexOf(tag, at + 1)) {
      if (rest.test(bytes.toString("hex", at + tag.length, at + 12))) return true;
    }
  }
  if (bytes.toString("latin1", 4, 11) === "ftypcrx" && HEMISPHERES.some((sign) => bytes.includes(sign))) return true;
  return bytes.includes("GPSLatitude");
}

export function hasLocation(bytes: Buffer, format: string | undefined): boolean {
  if (holdsLocationSign(bytes)) return true;
  for (const packed of packedMetadata(bytes, format)) if (holdsLocationSign(packed)) return true;
  return false;
}

async function isInStream(stream: Readable, isIn: (bytes: Buffer) => boolean): Promise<boolean> {
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    const bytes = Buffer.concat([tail, chunk]);
    if (isIn(bytes)) return true;
    tail = bytes.subarray(-OVERLAP);
  }
  return false;
}

export const largePictureHasLocation = (stream: Readable) => isInStream(stream, holdsLocationSign);

/** Cameras also embed EXIF or XMP. The metadata can be at either end, so the whole file is scanned. */
export const videoHasLocation = (stream: Readable) =>
  isInStream(
    stream,
    (bytes) => COORDINATES.test(bytes.toString("latin1")) || bytes.includes(LOCATION_BOX) || holdsLocationSign(bytes),
  );

function* packedMetadata(bytes: Buffer, format: string | undefined): Generator<Buffer> {
  if (bytes.toString("latin1", 1, 4) === "PNG") yield* pngTexts(bytes);
  if (bytes.toString("latin1", 4, 8) === "JXL ") {
    for (const { type, data } of boxes(bytes))
      if (type === "brob") yield unpack(brotliDecompressSync, data.subarray(4));
  }
  if (format === "svg") {
    for (const [, photo = ""] of bytes.toString("latin1").matchAll(/data:image\/[\w-]+;base64,([^"')]*)/g))
      yield Buffer.from(photo.replace(/&#\w+;/g, ""), "base64");
  }
}

function* pngTexts(bytes: Buffer): Generator<Buffer> {
  for (const { type, data } of pngChunks(bytes)) {
    if (type !== "tEXt" && type !== "zTXt" && type !== "iTXt") continue;
    const start = data.indexOf(0) + 1;
    let text = data.subarray(start);
    if (type === "zTXt") text = unpack(inflateSync, text.subarray(1));
    if (type === "iTXt") {
      // Two flags, a language and a translated keyword come first.
      const rest = text.subarray(text.indexOf(0, text.indexOf(0, 2) + 1) + 1);
      text = text[0] === 1 ? unpack(inflateSync, rest) : rest;
    }
    // ImageMagick and GIMP write a name, a length, and then the profile in hexadecimal.
    const isHex = data.toString("latin1", 0, start).startsWith("Raw profile type");
    yield isHex ? Buffer.from(text.toString("latin1").replace(/^\s*\S+\s+\d+|\s/g, ""), "hex") : text;
  }
}

/** Data that cannot be decompressed reveals no location. */
function unpack(method: typeof inflateSync, packed: Buffer): Buffer {
  try {
    return method(packed, { maxOutputLength: 32 * MB });
  } catch (error) {
    if (/MEM|ALLOC/.test(codeOf(error))) throw error;
    return Buffer.alloc(0);
  }
}
