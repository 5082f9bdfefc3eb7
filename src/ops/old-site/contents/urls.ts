import { posix } from "node:path";
import { decodePath, splitSuffix } from "../../../support/urls.js";

/** Two links have the same key if they differ only in their scheme, their encoding or a last slash. */
export const linkKey = (url: string): string =>
  decodePath(url)
    .replace(/^(?:https?:)?\/\/(?:www\.)?/i, "")
    .replace(/\/(?=[?#]|$)/, "")
    .toLowerCase();

/** A picture's file name without its extension. A resized copy's usually starts with its original's. */
export const stemOf = (url: string): string => posix.parse(decodePath(splitSuffix(url)[0])).name.toLowerCase();

/** Removes what Hugo, Astro, Zola and Jekyll's plugins add to the name of a resized copy. */
export const originalStemOf = (url: string): string =>
  stemOf(url).replace(/_hu_?[0-9a-f]{6,}.*$|(?<=.)\.[\w-]{8,}$|-\d{3,4}w?(?:-[0-9a-f]{6,})?$/, "");

/**
 * The parts of a URL that may identify what it embeds, longest first. A player and the page of the same video have
 * different URLs, but share an id.
 */
export function identifiersOf(url: string): string[] {
  const parts = decodePath(url.replace(/^(?:https?:)?\/\/[^/]*/i, "")).split(/[/?&=#,:;!\s]+/);
  const names = parts.map((part) => part.replace(/\.\w{2,4}$/, "")).filter((part) => part.length >= 4);
  const ids = names.filter((name) => /\d|[a-z][A-Z].*[A-Z]|^[A-Z]{2}/.test(name) && name.length >= 5);
  const lastName = posix.parse(splitSuffix(url)[0]).name;
  return (ids.length > 0 ? ids : [lastName || linkKey(url)]).sort((a, b) => b.length - a.length);
}
