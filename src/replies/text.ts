import { collapseSpaces, shorten } from "../support/text.js";

export const MAX_TEXT = 10_000;
export const MAX_NAME = 100;
const MAX_URL = 2000;

export const LINK_RELATION = "nofollow ugc";

/** Removes control characters and bidirectional overrides. */
export const cleanText = (text: string): string =>
  text
    .toWellFormed()
    .replace(/\r\n?|[\u2028\u2029]/g, "\n")
    .replace(/(?![\n\t])\p{Cc}|[\u202a-\u202e\u2066-\u2069\ufdd0-\ufdef\ufffe\uffff]/gu, "")
    .trim();

export const cleanName = (name: string): string => shorten(collapseSpaces(cleanText(name)), MAX_NAME);

/** Returns an absolute http or https URL, or null. */
export function cleanUrl(text: string | null | undefined, base?: string): string | null {
  const url = text ? URL.parse(text, base) : null;
  const isPlain = url && /^https?:$/.test(url.protocol) && !url.username && !url.password;
  return isPlain && url.href.length <= MAX_URL ? url.href : null;
}

export const withoutFragment = (url: string): string => url.replace(/#.*/s, "");

/** People often type their site's URL without a scheme. */
export const typedUrl = (text: string): string | null =>
  cleanUrl(/^[\p{L}\p{N}-]+(?:\.[\p{L}\p{N}-]+)+(?:[/?#]|:\d|$)/u.test(text) ? `https://${text}` : text);
