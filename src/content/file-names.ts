import { isExternal } from "../support/urls.js";
import type { Entry } from "./entry.js";
import { isTable, type Value } from "./front-matter/field.js";

export const IMAGE_KEYS = ["image", "artwork", "cover", "coverimage", "featuredimage", "ogimage", "images"];

/** A front matter value that names a file, or gives a URL. Unlike prose, it keeps its runs of spaces. */
export function asFileOrUrl(value: Value | undefined): string | null {
  if (value === null || value === undefined || typeof value === "boolean") return null;
  if (Array.isArray(value)) return asFileOrUrl(value[0]);
  if (isTable(value)) return asFileOrUrl(value.url ?? value.src ?? value.path ?? value.image ?? value.name);
  const text = String(value)
    .replace(/\s*[\r\n]\s*/g, " ")
    .trim()
    .toWellFormed();
  if (/^(?:[a-z]+:)?\/\//i.test(text)) return encodeUrl(text);
  // The colon in `part: one.mp3` is not the end of a URL scheme.
  const name = isExternal(text) && /\.\w+$/.test(text) && !/^data:/i.test(text) ? `./${text}` : text;
  return name.normalize() || null;
}

/** Escapes what a URL cannot hold (RFC 3986), and leaves the rest alone, escapes included. */
export function encodeUrl(url: string): string {
  const [, origin = "", rest = ""] = /^((?:[a-z]+:)?\/\/[^/?#]*)?(.*)$/is.exec(url.toWellFormed()) ?? [];
  const encoded = rest.replace(/[^\w.~:/?#@!$&'()*+,;=%-]+|%(?![0-9a-f]{2})|#(?<=#[^#]*#)/gi, encodeURIComponent);
  return (/[^ -~]/.test(origin) ? (URL.parse(origin)?.href.slice(0, -1) ?? origin) : origin) + encoded;
}

/** For a file named in front matter, returns the URL of exactly that name, if it needs escaping. */
export function literalUrl(written: string, { image, episode }: Entry): string | null {
  if (!/[%?#]/.test(written) || isExternal(written)) return null;
  const isName = [image, episode?.audio, episode?.transcript, episode?.chapters].includes(written);
  return isName ? written.replace(/[%?#]/g, encodeURIComponent) : null;
}
