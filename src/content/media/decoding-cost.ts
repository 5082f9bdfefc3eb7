import { MAX_COPY_HEIGHT } from "../limits.js";
import { WIDTHS } from "../picture-sizes.js";
import { dataOf, heifProperties, isTransparentPng, jpegFrameHeader, pngHeader, webpChunks } from "./parts.js";

/** Bytes for each pixel: of the whole picture if the decoder holds it, and of the rows that the resizer reads ahead. */
interface MemoryUse {
  whole: number;
  rows: number;
  hasAlpha: boolean;
}

const ROWS_HELD = 2000;
const PNG_CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 4, 4: 2, 6: 4 };

/** The figures are rounded up from the peak memory of sharp 0.35 on one thread. */
const MEMORY_USE: Record<string, (bytes: Buffer) => MemoryUse> = {
  jpg(bytes) {
    const header = jpegFrameHeader(bytes);
    const samples = Array.from({ length: header[5] ?? 3 }, (_, channel) => {
      const factors = header[7 + 3 * channel] ?? 0x11;
      return (factors >> 4) * (factors & 15);
    });
    // A progressive JPEG keeps two bytes for each sample until its last scan.
    const isProgressive = bytes[header.byteOffset - bytes.byteOffset - 3] === 0xc2;
    const perPixel = samples.reduce((sum, count) => sum + count, 0) / Math.max(1, ...samples);
    return { whole: isProgressive ? 2 * perPixel : 0, rows: 1, hasAlpha: false };
  },
  png(bytes) {
    const [depth, colour = 6, , , interlace] = dataOf("IHDR", pngHeader(bytes)).subarray(8);
    const rows = (PNG_CHANNELS[colour] ?? 4) * (depth === 16 ? 2 : 1);
    return { whole: interlace ? rows : 0, rows, hasAlpha: isTransparentPng(bytes) };
  },
  webp(bytes) {
    const isLosslessOrAlpha = [...webpChunks(bytes)].some(({ type }) => type === "VP8L" || type === "ALPH");
    return { whole: isLosslessOrAlpha ? 5 : 0, rows: 1, hasAlpha: isLosslessOrAlpha };
  },
  avif(bytes) {
    const properties = heifProperties(bytes);
    // The third byte of av1C has the flags high_bitdepth (0x40) and chroma_subsampling_y (0x04).
    const perPixel = properties
      .filter(({ type }) => type === "av1C")
      .map(({ data: [, , flags = 0] }) => (flags & 0x40 ? 25 : 18) - (flags & 0x04 ? 3 : 0));
    return { whole: Math.max(15, ...perPixel), rows: 0, hasAlpha: properties.some(({ type }) => type === "auxC") };
  },
  // One strip or tile may be the whole picture.
  tiff: () => ({ whole: 4, rows: 8, hasAlpha: true }),
};

/** Estimates, from its header, the bytes of memory that a picture's largest copy takes. Undefined if it gets no copies. */
export function decodingCost(bytes: Buffer, format: string, width: number, height: number): number | undefined {
  const use = MEMORY_USE[format]?.(bytes);
  if (!use) return undefined;
  const scale = Math.min(1, Math.max(...WIDTHS) / width, MAX_COPY_HEIGHT / height);
  const encoding = width * height * scale ** 2 * (use.hasAlpha ? 15 : 6);
  const decoding = width * (height * use.whole + Math.min(height, ROWS_HELD) * use.rows);
  // JPEG and PNG are read as streams, and the other formats whole.
  return decoding + encoding + (format === "jpg" || format === "png" ? 0 : bytes.length);
}
