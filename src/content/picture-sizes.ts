import type { Picture } from "./entry.js";

/** Only these widths are made, so that nobody can fill the disk by requesting others. */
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

/** The widths of the JPEG copies: for link previews and podcast artwork, and for mail and the fediverse. */
export const PREVIEW_WIDTH = 1600;
export const PORTABLE_WIDTH = 1200;

/** A JPEG of the whole picture without its metadata, for the programs that take no WebP. */
export function jpegCopyOf(hash: string, width = PREVIEW_WIDTH): string {
  return `/-/img/${hash}-${width}.jpg`;
}

/** A PNG of an SVG picture, which mail clients and Mastodon do not show. */
export function svgCopyOf(hash: string): string {
  return `/-/img/${hash}-${PORTABLE_WIDTH}.png`;
}
