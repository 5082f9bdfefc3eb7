import type { Edition } from "../../../pages/edition.js";
import type { Progress } from "../../../plan/render-files.js";
import { compareText } from "../../../support/text.js";
import { decodePath, encodePath, isExternal, withoutBase } from "../../../support/urls.js";
import type { OldSite } from "../site.js";
import { keyOf, phrasesOf, tally, wordsOf } from "../words.js";
import { callWith, explainerOf } from "./causes.js";
import { PHRASE_WORDS } from "./locate.js";
import { findAdditions, findLosses, type Loss } from "./losses.js";
import { rawTagsIn } from "./new-page.js";
import { type Pair, pagesByAddress, readPairs } from "./pairs.js";
import { piecesIn, valuesOf } from "./pieces.js";

/** From the worst to the least. */
export const DAMAGE_KINDS = ["addition", "word", "picture", "embed", "tag", "link", "heading"] as const;
export type DamageKind = (typeof DAMAGE_KINDS)[number];

/** What is missing from this many pages alike, and is not in their files, belongs to the old theme. */
const REPEATS = 3;
/** Text that is not in the entry's file is taken for a label unless it has more words than this. */
const LABEL_WORDS = { inside: 4, atEdge: 15 };
/** A byline has the authors' names, the year, and at most this many words besides the names. */
const BYLINE_WORDS = 8;

/** The losses of one kind that have the same cause. */
export interface Damage {
  kind: DamageKind;
  cause: string;
  /** The number of words, pictures and so on. */
  count: number;
  pages: { file: string; url: string; lost: string[] }[];
}

export interface ContentComparison {
  damage: Damage[];
  compared: number;
  /** The files of the entries that could not be found on their old page. */
  notFound: string[];
}

interface Finding {
  kind: DamageKind;
  value: string;
  cause: string;
  /** It counts only if other pages have not lost the same. */
  mayBeTheme: boolean;
  file: string;
  url: string;
}

function addressesOf(edition: Edition, old: OldSite, { path }: Pair) {
  const canonical = old.pages.get(path)?.canonical ?? "";
  const ownHosts = [edition.settings.url, old.find(canonical) === path ? canonical : ""].map(
    (url) => URL.parse(url)?.host,
  );
  const resolve = (url: string) => URL.parse(url, `http://old${encodePath(path)}`);
  const isOutbound = (url: string) =>
    /^(?:https?:)?\/\//i.test(url) &&
    !ownHosts.includes(resolve(url)?.host) &&
    !/^localhost|^127\./.test(resolve(url)?.host ?? "");
  const pathOf = (url: string) => decodePath(withoutBase(resolve(url)?.pathname ?? "", edition.base));
  return {
    isOutbound,
    isLive: (url: string) => isOutbound(url) || old.files.has(pathOf(url)) || old.pages.has(pathOf(url)),
    /** Links to other pages, and links that pass on this page's address, are how themes lead a reader on. */
    isNavigation: (url = "") =>
      isOutbound(url)
        ? decodePath(url).includes(path.replace(/\/$/, ""))
        : url !== "" && !url.startsWith("#") && (isExternal(url) || !old.files.has(pathOf(url))),
  };
}

function findingsOf(edition: Edition, old: OldSite, pair: Pair): Finding[] {
  const { entry, now, content } = pair;
  if (!content) return [];
  const { isNavigation, ...tests } = addressesOf(edition, old, pair);
  const page = { file: entry.path, url: entry.url };
  const losses = findLosses(piecesIn(content), now, tests);
  const explain = losses.length > 0 ? explainerOf(pair) : undefined;

  /** The front matter has a byline's words, so they would otherwise count as written and lost. */
  function isByline(text: string): boolean {
    const rest = entry.authors.reduce((left, name) => left.replace(keyOf(name), ""), text);
    const words = wordsOf(rest);
    return rest !== text && words.length <= BYLINE_WORDS && words.includes(entry.date?.iso.slice(0, 4) ?? "");
  }

  function isOfTheme({ kind, value, piece, isAtEdge }: Loss, isWritten: boolean): boolean {
    // The new page has the title at its top, which is also where a link to a missing id lands.
    if ((kind === "heading" ? piece.text : value) === keyOf(entry.title ?? "")) return true;
    if (kind === "word" && isByline(value)) return true;
    if (kind === "heading") return !now.headings.some(({ text }) => text === piece.text) && isAtEdge;
    if (isNavigation(kind === "link" ? value : piece.href) && (isAtEdge || !isWritten)) return true;
    if (isWritten) return false;
    if (kind === "word") return value.split(" ").length <= LABEL_WORDS[isAtEdge ? "atEdge" : "inside"];
    return piece.element.tagName === "script" || (kind === "link" && isAtEdge);
  }
  const lost = losses.flatMap((loss) => {
    const { cause = "", isWritten = false } = explain?.(loss) ?? {};
    const mayBeTheme = !isWritten || (loss.kind === "word" && loss.isAtEdge);
    return isOfTheme(loss, isWritten) ? [] : { ...page, kind: loss.kind, value: loss.value, cause, mayBeTheme };
  });
  const oldTags = now.rawTags.length > 0 ? rawTagsIn(content) : [];
  const raw = now.rawTags.filter((tag) => !oldTags.includes(tag));
  const nameOf = (tag: string) => tag.replace(/^\W+|\($/g, "").replace(/^end/, "");
  // The old template may have hidden what an approximation shows.
  const added = findAdditions(valuesOf(piecesIn(content, true), "word"), now).flatMap((value) => {
    const cause = callWith(pair.source, value);
    return cause ? { ...page, kind: "addition" as const, value, cause, mayBeTheme: false } : [];
  });
  return [
    ...added,
    ...lost,
    ...raw.map((value) => ({
      ...page,
      kind: "tag" as const,
      value,
      cause: `the shortcode \`${nameOf(value)}\``,
      mayBeTheme: false,
    })),
  ];
}

/** Text is compared by its phrases, because the theme's text differs from page to page by a date or a word. */
function keysOf({ kind, value }: Finding): string[] {
  if (kind !== "word") return [`${kind} ${value}`];
  const words = value.replace(/\d+/g, "0").split(" ");
  return [...phrasesOf(words, Math.min(PHRASE_WORDS, words.length))];
}

function withoutTheme(findings: Finding[], pageCount: number): Finding[] {
  const perPage = new Map(findings.flatMap((one) => keysOf(one).map((key) => [`${one.file} ${key}`, key])));
  const repeats = tally(perPage.values());
  const isRare = (key: string) => (repeats.get(key) ?? 0) < Math.max(2, Math.min(REPEATS, pageCount));
  return findings.filter((finding) => {
    const keys = keysOf(finding);
    return !finding.mayBeTheme || keys.filter(isRare).length > keys.length / 4;
  });
}

function groupByCause(findings: Finding[]): Damage[] {
  const groups = new Map<string, Damage>();
  for (const { kind, cause, value, file, url } of findings) {
    const group = groups.get(`${kind} ${cause}`) ?? { kind, cause, count: 0, pages: [] };
    groups.set(`${kind} ${cause}`, group);
    if (group.pages.at(-1)?.file !== file) group.pages.push({ file, url, lost: [] });
    group.pages.at(-1)?.lost.push(value);
    group.count += kind === "word" || kind === "addition" ? value.split(" ").length : 1;
  }
  const rankOf = ({ kind }: Damage) =>
    kind === "addition" ? 0 : Math.max(DAMAGE_KINDS.indexOf(kind), DAMAGE_KINDS.indexOf("tag"));
  return [...groups.values()].sort(
    (a, b) =>
      rankOf(a) - rankOf(b) || b.pages.length - a.pages.length || b.count - a.count || compareText(a.cause, b.cause),
  );
}

/** Compares each entry with the content of the old page at its address. `folder` is the blog's. */
export function compareContents(edition: Edition, old: OldSite, folder: string, progress: Progress): ContentComparison {
  const pages = pagesByAddress(edition, old);
  const findings: Finding[] = [];
  const notFound: string[] = [];
  let compared = 0;
  for (const pair of readPairs(edition, old, pages, folder)) {
    if (pair.content) compared += 1;
    else notFound.push(pair.entry.path);
    for (const finding of findingsOf(edition, old, pair)) findings.push(finding);
    progress(compared + notFound.length, pages.size);
  }
  return { damage: groupByCause(withoutTheme(findings, compared)), compared, notFound };
}
