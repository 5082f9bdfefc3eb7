import { domainToUnicode } from "node:url";

/** Paths are decoded and in NFC internally. This encodes them for output. */
export function encodePath(path: string): string {
  return encodeURI(path.toWellFormed()).replace(
    /[?#']/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** A stray `%` is kept as it is, as browsers do. */
export function decodePath(path: string): string {
  const decoded = path.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
  return decoded.normalize();
}

export function isExternal(url: string): boolean {
  return /^(?:[a-z][a-z0-9+.-]*:|\/\/)/i.test(url);
}

export function splitSuffix(url: string): [path: string, suffix: string] {
  const at = url.search(/[?#]/);
  return at === -1 ? [url, ""] : [url.slice(0, at), url.slice(at)];
}

/** Where a site is published. `base` is its encoded sub-path with no trailing slash, often empty. */
export interface Address {
  origin: string;
  base: string;
}

export function addressOf(url: string): Address {
  const { origin, pathname } = new URL(url);
  return { origin, base: pathname.replace(/\/+$/, "") };
}

export function isWebUrl(text: string): boolean {
  return /^https?:\/\//i.test(text) && URL.canParse(text);
}

export function withoutBase(path: string, base: string): string {
  return base && path.startsWith(`${base}/`) ? path.slice(base.length) : path;
}

/** Matches visible characters, and the joiners that Persian and Indic words need. */
const LEGIBLE = /[\u200c\u200d]|(?!\p{Default_Ignorable_Code_Point})[\p{L}\p{M}\p{N}\p{P}\p{S}]/u;

/** Decodes a URL for display. Spaces, and characters that would break a link or affect a terminal, stay encoded. */
export function readableUrl(url: string): string {
  return url
    .replace(/(?<=^https?:\/\/)[^/:]*xn--[^/:]*/, (host) => domainToUnicode(host) || host)
    .replace(/%[c-f][0-9a-f](?:%[89ab][0-9a-f])+/gi, (escapes) => {
      const character = Buffer.from(escapes.replaceAll("%", ""), "hex").toString();
      return LEGIBLE.test(character) && !character.includes("\ufffd") ? character : escapes;
    });
}

export const readablePath = (path: string): string => readableUrl(encodePath(path));
