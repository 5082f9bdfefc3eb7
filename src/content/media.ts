import type { Readable } from "node:stream";
import { imageMeta } from "image-meta";

/** What a picture or a recording says of itself. Empty when it cannot be read. */
export interface MediaFacts {
  width?: number;
  height?: number;
  resizable?: boolean;
  hasLocation?: boolean;
  /** Seconds. */
  duration?: number;
  isLfsPointer?: boolean;
}

/** The EXIF entry that points to GPS data, in both byte orders, and XMP's name for the same. */
const LOCATION_SIGNS = [
  Buffer.from("8825000400000001", "hex"),
  Buffer.from("2588040001000000", "hex"),
  Buffer.from("GPSLatitude"),
];

export function isPicturePath(path: string): boolean {
  return /\.(?:jpe?g|png|gif|webp|avif|svg|tiff?|bmp)$/i.test(path);
}

/** Reads headers only; no pixel is decoded while a push waits. */
export function probePicture(bytes: Buffer): MediaFacts {
  try {
    const { width, height, orientation = 1, type = "" } = imageMeta(bytes);
    if (!width || !height) return {};
    const isAnimated = bytes.subarray(0, 256).includes(type === "png" ? "acTL" : "ANIM");
    // EXIF orientations 5 to 8 lie on their side.
    const upright = orientation >= 5 ? { width: height, height: width } : { width, height };
    return {
      ...upright,
      resizable: /^(?:jpe?g|png|webp|avif|tiff)$/.test(type) && !isAnimated,
      hasLocation: LOCATION_SIGNS.some((sign) => bytes.includes(sign)),
    };
  } catch {
    return {};
  }
}

export async function probeAudio(stream: Readable, path: string, size: number): Promise<MediaFacts> {
  const { parseStream } = await import("music-metadata");
  try {
    const { format } = await parseStream(stream, { path, size }, { duration: true, skipCovers: true });
    return format.duration ? { duration: Math.round(format.duration) } : {};
  } catch {
    return {};
  } finally {
    stream.destroy();
  }
}
