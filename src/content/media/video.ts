import type { Readable } from "node:stream";
import { holdsLocationSign } from "./location.js";

/**
 * Coordinates as in ISO 6709, which Android writes in `©xyz`, Apple under `com.apple.quicktime.location.ISO6709` and
 * Matroska in a LOCATION tag. The value is matched, because some tools remove it and leave the key.
 */
const COORDINATES = /[+-]\d\d?\.\d{2,15}[+-]\d{1,3}\.\d\d/;
/** The header of 3GPP's location box, which FFmpeg writes into an MP4 file. */
const LOCATION_BOX = Buffer.from("loci\0\0\0\0");
/** Longer than any pattern, so that one is found even if it spans two chunks. */
const OVERLAP = 64;

/** Cameras also embed EXIF or XMP. The metadata can be at either end, so the whole file is scanned in chunks. */
export async function videoHasLocation(stream: Readable): Promise<boolean> {
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    const bytes = Buffer.concat([tail, chunk]);
    if (COORDINATES.test(bytes.toString("latin1")) || bytes.includes(LOCATION_BOX) || holdsLocationSign(bytes))
      return true;
    tail = bytes.subarray(-OVERLAP);
  }
  return false;
}
