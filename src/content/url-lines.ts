import { once } from "../support/lazy.js";
import { decodePath } from "../support/urls.js";
import { createLineCounter } from "./lines.js";
import { withoutMark } from "./obsidian/targets.js";

/** Each search reads the whole body, so a post with more links than this gets an index. */
const MAX_SEARCHES = 50;

/** The places where a URL can appear, most reliable first: a link's target, an attribute, a definition, any word. */
const URL_PLACES = [
  /\(((?:[^\s()]|\([^\s()]*\))+)[\s)]/g,
  /="([^"\n]+)"/g,
  /[(\s]<([^<>\n]+)>/g,
  /: (\S+)/g,
  /([^\s"'()<>{}!:=]+)/g,
];

/**
 * Finds the line, counted from 0, of each of a body's URLs in turn. It looks in the source, because parsers keep no
 * line for a link, and a reference link's URL is defined elsewhere.
 */
export function createUrlLocator(body: string, urlCount: number): (url: string) => number {
  const linesBefore = createLineCounter(body);
  const index = once(() => indexUrls(body));
  let searches = 0;
  let offset = 0;

  function search(url: string, bare: string): number | undefined {
    searches += 1;
    if (searches > MAX_SEARCHES) return undefined;
    for (const spelling of [`(${url})`, `"${url}"`, `: ${url}`, bare, decodePath(bare)]) {
      const at = body.indexOf(spelling);
      if (at !== -1) return at;
    }
    return undefined;
  }

  return (url) => {
    const bare = withoutMark(url).replace(/^\/?@\//, "");
    const indexed = urlCount > MAX_SEARCHES ? index().get(decodePath(bare)) : undefined;
    // One that cannot be found is likely to be near the one before it.
    offset = indexed ?? search(url, bare) ?? offset;
    return linesBefore(offset);
  };
}

function indexUrls(body: string): Map<string, number> {
  const offsets = new Map<string, number>();
  for (const place of URL_PLACES) {
    for (const { 1: written = "", index } of body.matchAll(place)) {
      const url = decodePath(written.replaceAll("&amp;", "&"));
      if (!offsets.has(url)) offsets.set(url, body.indexOf(written, index));
    }
  }
  return offsets;
}
