import { createLineCounter } from "../../content/lines.js";
import { decodePath } from "../../support/urls.js";

const MAX_URL_LENGTH = 4096;
const START = /(?:https?:)?\/\/|www\./gi;
const RUN = new RegExp(`[^\\s<>"]{1,${MAX_URL_LENGTH}}`, "y");
const BRACKETED = new RegExp(`[^\\n<>"]{1,${MAX_URL_LENGTH}}(?=[>"])`, "y");
/** Where a URL can end within a run of text: at a closing mark, or at punctuation that no word follows. */
const END = /[)\]'`|}\\]|[.,;:!?*_~](?![A-Za-z0-9/])|[^\0-\x7f]/g;
const MAX_ENDS = 64;

/** The form in which the source and the renderer agree, whatever either has escaped. */
const plainOf = (url: string) =>
  decodePath(url.replace(/&(?:amp|#0?38|#x26);/gi, "&").replace(/\\(?=[!-/:-@[-`{-~])/g, ""))
    .replace(/^www\./i, "//www.")
    .toLowerCase();

/**
 * Finds the lines, counted from 1, on which a text has each of these URLs. Parsers keep no line for a link, so this
 * looks in the source. `isShown` says whether an offset is part of the page, and not code or a comment.
 */
export function findUses(text: string, urls: string[], isShown: (offset: number) => boolean): Map<string, number[]> {
  const lines = new Map(urls.map((url) => [url, new Set<number>()]));
  const byPlain = new Map<string, string[]>();
  for (const url of urls) {
    // A bare `www.` address gets its scheme from the renderer.
    const spellings = new Set([url, url.replace(/^https?:(?=\/\/www\.)/i, "")].map(plainOf));
    for (const plain of spellings) byPlain.set(plain, [...(byPlain.get(plain) ?? []), url]);
  }
  const linesBefore = createLineCounter(text);
  const matchAt = (pattern: RegExp, at: number) => Object.assign(pattern, { lastIndex: at }).exec(text)?.[0] ?? "";

  let next = 0;
  for (const { index } of text.matchAll(START)) {
    if (index < next) continue;
    const run = matchAt(RUN, index);
    const ends = [...run.matchAll(END)].slice(0, MAX_ENDS).map((end) => run.slice(0, end.index));
    const bracketed = /[<"]/.test(text[index - 1] ?? "") ? [matchAt(BRACKETED, index)] : [];
    const written = [...bracketed, run, ...ends.reverse()].find((candidate) => byPlain.has(plainOf(candidate)));
    // A URL inside another, as in a web archive's address, is not a link of its own.
    next = index + (written ?? run.split(/[\])]/, 1)[0] ?? "").length;
    // Nor is a URL that is the text of a link to somewhere else.
    if (written === undefined || !isShown(index) || text.startsWith("](", next)) continue;
    const same = byPlain.get(plainOf(written)) ?? [];
    for (const url of same.includes(written) ? [written] : same) lines.get(url)?.add(linesBefore(index) + 1);
  }
  return new Map([...lines].map(([url, found]) => [url, [...found]]));
}
