/** A chunk of a PNG or a WebP, or a box of a HEIF or a JPEG XL. The last of a cut-off file may be short. */
export interface Part {
  type: string;
  data: Buffer;
}

export function* pngChunks(bytes: Buffer): Generator<Part> {
  for (let at = 8; at + 8 <= bytes.length; ) {
    const end = at + 8 + bytes.readUInt32BE(at);
    yield { type: bytes.toString("latin1", at + 4, at + 8), data: bytes.subarray(at + 8, end) };
    at = end + 4;
  }
}

export function* webpChunks(bytes: Buffer): Generator<Part> {
  for (let at = 12; at + 8 <= bytes.length; ) {
    const end = at + 8 + bytes.readUInt32LE(at + 4);
    yield { type: bytes.toString("latin1", at, at + 4), data: bytes.subarray(at + 8, end) };
    at = end + (end % 2);
  }
}

export function* boxes(bytes: Buffer): Generator<Part> {
  for (let at = 0; at + 8 <= bytes.length; ) {
    // A size of 0 means the rest of the file, and 1 that the size follows in 64 bits.
    const isWide = bytes.readUInt32BE(at) === 1 && at + 16 <= bytes.length;
    const size = isWide ? Number(bytes.readBigUInt64BE(at + 8)) : bytes.readUInt32BE(at) || bytes.length - at;
    if (size < 8) return;
    yield { type: bytes.toString("latin1", at + 4, at + 8), data: bytes.subarray(at + (isWide ? 16 : 8), at + size) };
    at += size;
  }
}

/** The data of the first part of a type, or no bytes. */
export function dataOf(type: string, parts: Iterable<Part>): Buffer {
  for (const part of parts) if (part.type === type) return part.data;
  return Buffer.alloc(0);
}

/** A PNG's chunks before its pixels: decoders heed `acTL` and `eXIf` only there. */
export function* pngHeader(bytes: Buffer): Generator<Part> {
  for (const chunk of pngChunks(bytes)) {
    if (chunk.type === "IDAT") return;
    yield chunk;
  }
}

/** Precision, height, width, and then the number of channels. */
export function jpegFrameHeader(bytes: Buffer): Buffer {
  for (let at = 2; at + 4 <= bytes.length; at += 2 + bytes.readUInt16BE(at + 2)) {
    const marker = bytes.readUInt16BE(at);
    if (marker >= 0xffc0 && marker <= 0xffc3) return bytes.subarray(at + 4);
  }
  return Buffer.alloc(0);
}

/** A PNG is transparent by an alpha channel, or by a `tRNS` chunk. */
export function isTransparentPng(bytes: Buffer): boolean {
  const colourType = dataOf("IHDR", pngHeader(bytes))[9] ?? 0;
  return (colourType & 4) !== 0 || dataOf("tRNS", pngHeader(bytes)).length > 0;
}

/** The properties of the pictures in an AVIF or a HEIC file. */
export function heifProperties(bytes: Buffer): Part[] {
  const meta = dataOf("meta", boxes(bytes)).subarray(4);
  return [...boxes(dataOf("ipco", boxes(dataOf("iprp", boxes(meta)))))];
}
