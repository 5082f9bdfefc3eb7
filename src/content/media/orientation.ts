import { dataOf, heifProperties, pngHeader, webpChunks } from "./parts.js";

const ORIENTATION_TAG = 274;

/** Whether a picture is stored rotated by a quarter turn. image-meta reports the orientation only for JPEG. */
export function liesOnItsSide(bytes: Buffer, format: string, jpegOrientation = 1): boolean {
  // HEIF gives the number of quarter turns in its `irot` property, and ignores what EXIF says.
  if (format === "avif" || format === "heic") return (dataOf("irot", heifProperties(bytes))[0] ?? 0) % 2 === 1;
  const exif = exifOf(bytes, format);
  const orientation = exif ? orientationIn(exif) : jpegOrientation;
  return orientation >= 5 && orientation <= 8;
}

function exifOf(bytes: Buffer, format: string): Buffer | undefined {
  if (format === "png") return dataOf("eXIf", pngHeader(bytes));
  if (format === "webp") return dataOf("EXIF", webpChunks(bytes));
  return format === "tiff" ? bytes : undefined;
}

/** EXIF has the form of a TIFF: a byte order, and the offset of a directory of tags. BigTIFF's are wider. */
function orientationIn(exif: Buffer): number {
  const tiff = exif.toString("latin1", 0, 4) === "Exif" ? exif.subarray(6) : exif;
  const isLittleEndian = tiff[0] === 0x49;
  const read = (at: number, size: number): number => {
    if (at + size > tiff.length) return 0;
    if (size === 8) return Number(isLittleEndian ? tiff.readBigUInt64LE(at) : tiff.readBigUInt64BE(at));
    return isLittleEndian ? tiff.readUIntLE(at, size) : tiff.readUIntBE(at, size);
  };
  const [word, countSize] = read(2, 2) === 43 ? [8, 8] : [4, 2];
  const directory = read(word, word);
  const entrySize = 4 + 2 * word;
  const end = Math.min(tiff.length, directory + countSize + read(directory, countSize) * entrySize);
  for (let at = directory + countSize; at < end; at += entrySize) {
    const isLong = read(at + 2, 2) === 4;
    if (read(at, 2) === ORIENTATION_TAG) return read(at + 4 + word, isLong ? 4 : 2);
  }
  return 1;
}
