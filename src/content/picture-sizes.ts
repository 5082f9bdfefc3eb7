import type { Picture } from "./entry.js";

/** The only widths that are ever made, so that nobody can fill the disk by asking for others. */
export const WIDTHS = [480, 800, 1200, 1600];

/** The fixed widths up to the first that holds the whole picture, which is never enlarged. */
export function copiesOf({
  hash,
  width,
}: Pick<Picture, "hash" | "width">): { path: string; size: number; width: number }[] {
  return WIDTHS.filter((_, index) => (WIDTHS[index - 1] ?? 0) < width).map((size) => ({
    path: `/-/img/${hash}-${size}.webp`,
    size,
    width: Math.min(size, width),
  }));
}

/** A JPEG of the whole picture without its metadata: for link previews and podcast artwork, which take no WebP. */
export function jpegCopyOf(hash: string): string {
  return `/-/img/${hash}-1600.jpg`;
}
