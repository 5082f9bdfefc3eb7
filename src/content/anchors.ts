import { nearMiss } from "../support/near-miss.js";
import { decodePath } from "../support/urls.js";

/** Fragments that browsers, the theme, comment partials or a page's scripts handle without a heading. */
const NEEDS_NO_ANCHOR = /^(?:top|more|main|content|comments?(?:-\d+)?|disqus_thread|webmentions|)$|^[!/]|[=&]/i;

const valuesOf = (html: string, attribute: RegExp) =>
  [...html.matchAll(attribute)].map((match) => match.slice(1).join("").replaceAll("&amp;", "&"));

export const idsIn = (html: string): string[] =>
  valuesOf(html, /\sid\s*=(?<=<[a-z][^<>]{0,2000})\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi);

/** The link targets in some HTML. Undefined if a script may add others. */
export function anchorsIn(html: string): string[] | undefined {
  if (/<script\b(?![^<>]*json)/i.test(html)) return undefined;
  const names = valuesOf(html, /\sname\s*=(?<=<a\s[^<>]{0,2000})\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi);
  return [...new Set([...idsIn(html), ...names].map((id) => id.normalize()))];
}

/** Returns a warning if a link's fragment matches none of these anchors. */
export function missingAnchor(url: string, anchors: string[] | undefined): string | undefined {
  const written = url.includes("#") ? url.slice(url.indexOf("#") + 1).replace(/:~:.*/, "") : "";
  const id = decodePath(written);
  if (!anchors || NEEDS_NO_ANCHOR.test(id) || anchors.includes(id) || anchors.includes(written)) return undefined;
  const letters = (text: string) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const few = anchors.length < 500 ? anchors : [];
  const alike = few.find((anchor) => letters(anchor) === letters(id)) ?? nearMiss(id, few);
  const fix = alike ? `did you mean #${alike}?` : `fix the link, or end the heading with {#${id}}`;
  return `the link to ${decodePath(url).replace(/^\/?@\//, "")} points to a heading that does not exist; ${fix}`;
}
