import { dateInPath } from "../../content/dates.js";
import { listRouteAt, looseKey } from "../../content/routes.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import type { Progress } from "../../plan/render-files.js";
import type { OldPage } from "./parse.js";
import type { OldSite } from "./site.js";

const PHRASE_WORDS = 4;
const PHRASES = 40;
/** A page is a clearly better match if it contains this much more of the entry's text. */
const CLEAR_LEAD = 0.2;

interface Candidate {
  entry: CatalogEntry;
  path: string;
  /** The share of the entry's phrases that the page holds. */
  text: number;
  isInFeed: boolean;
  /** The page holds no other entry's text, or is an item of a feed. */
  isAlone: boolean;
  isSameDay: boolean;
  isSameAddress: boolean;
}

/** In scripts without spaces between words, each character is treated as a word. */
const wordsOf = (text: string): string[] =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}\p{M}]+/gu) ?? [];
const keyOf = (text: string) => wordsOf(text).join(" ");

function* phrasesOf(words: string[], step = 1): Generator<string> {
  for (let at = 0; at + PHRASE_WORDS <= words.length; at += step) yield words.slice(at, at + PHRASE_WORDS).join(" ");
}

/** A page's `<title>` often has the site's name before or after its own. */
function titleKeys({ titles }: OldPage): Set<string> {
  const cuts = (title: string) =>
    [...title.matchAll(/\s[-–—|·•:»/~]+\s|\s*[|·]\s*/g)].flatMap((cut) => [
      title.slice(0, cut.index),
      title.slice(cut.index),
    ]);
  return new Set(titles.flatMap((title) => [title, ...cuts(title)]).map(keyOf));
}

/** Returns the best candidate, or undefined if there is a tie. */
function surest(candidates: Candidate[]): Candidate | undefined {
  const alone = candidates.filter(({ isAlone }) => isAlone);
  const likely = alone.length > 0 ? alone : candidates;
  const max = Math.max(...likely.map(({ text }) => text));
  const tests = [
    ({ text }: Candidate) => text > max - CLEAR_LEAD,
    ({ isInFeed }: Candidate) => isInFeed,
    ({ isSameDay }: Candidate) => isSameDay,
    ({ isSameAddress }: Candidate) => isSameAddress,
  ];
  const [only, other] = tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), likely);
  return other ? undefined : only;
}

function add<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  groups.get(key)?.push(item) ?? groups.set(key, [item]);
}

/** Matches entries to old pages by title, text and date. `doubtful` has the candidates of ambiguous entries. */
export function matchPages({ catalog }: Edition, old: OldSite, progress: Progress) {
  const byPhrase = new Map<string, CatalogEntry[]>();
  const byTitle = new Map<string, CatalogEntry[]>();
  const phraseCounts = new Map<CatalogEntry, number>();
  for (const entry of catalog.all().filter(({ url }) => !listRouteAt(url))) {
    const words = wordsOf(catalog.text(entry.document));
    const phrases = new Set(phrasesOf(words, Math.ceil(words.length / PHRASES)));
    phraseCounts.set(entry, phrases.size);
    for (const phrase of phrases) add(byPhrase, phrase, entry);
    if (entry.title) add(byTitle, keyOf(entry.title), entry);
  }
  const inFeeds = new Map([...old.feeds.values()].flat().map(({ link, time }) => [old.find(link), time]));
  const ofEntry = new Map<CatalogEntry, Candidate[]>();
  const ofPage = new Map<string, Candidate[]>();

  for (const [at, [path, page]] of [...old.pages].entries()) {
    progress(at + 1, old.pages.size);
    const isCopy = page.canonical !== undefined && ![undefined, path, "/"].includes(old.find(page.canonical));
    if (page.redirect || isCopy || listRouteAt(path)) continue;
    const hits = new Map<CatalogEntry, number>();
    for (const phrase of new Set(phrasesOf(wordsOf(page.text))))
      for (const entry of byPhrase.get(phrase) ?? []) hits.set(entry, (hits.get(entry) ?? 0) + 1);
    const shareOf = (entry: CatalogEntry) => (hits.get(entry) ?? 0) / (phraseCounts.get(entry) || 1);
    const titled = new Set([...titleKeys(page)].flatMap((key) => byTitle.get(key) ?? []));
    // A list shows the text of several entries, and perhaps a title of theirs as its first heading.
    const held = [...hits.keys()].filter((entry) => shareOf(entry) >= 0.8 && (phraseCounts.get(entry) ?? 0) >= 8);
    const isList =
      !inFeeds.has(path) &&
      /\/(?:page\/?\d+|(?:tags?|categor(?:y|ies)|authors?|archives?)\/[^/]+|\d{4}(?:\/\d\d?){0,2})(?:\/|\.html)?$/.test(
        path,
      );
    const days = [...page.days.slice(0, 2), dateInPath(path)];

    for (const entry of new Set([
      ...titled,
      ...(held.length === 1 && (inFeeds.has(path) || !held[0]?.title) ? held : []),
    ])) {
      const text = shareOf(entry);
      const isSameDay =
        days.includes(entry.date?.iso.slice(0, 10) ?? "") ||
        Math.abs((inFeeds.get(path) ?? Number.NaN) - (entry.date?.time ?? 0)) < 86_400_000;
      const isSameAddress = looseKey(path) === looseKey(entry.url);
      const isShort = (phraseCounts.get(entry) ?? 0) < 3;
      if (
        (isList && !isSameAddress) ||
        !(text >= 0.5 || (isSameDay && text >= 0.2) || isSameAddress || (isShort && (isSameDay || !entry.date)))
      )
        continue;
      const candidate = {
        entry,
        path,
        text,
        isInFeed: inFeeds.has(path),
        isAlone: inFeeds.has(path) || held.every((other) => other === entry),
        isSameDay,
        isSameAddress,
      };
      add(ofEntry, entry, candidate);
      add(ofPage, path, candidate);
    }
  }

  const matches = new Map<CatalogEntry, string>();
  const doubtful = new Map<CatalogEntry, string[]>();
  for (const [entry, candidates] of ofEntry) {
    const best = surest(candidates);
    if (best && surest(ofPage.get(best.path) ?? []) === best) matches.set(entry, best.path);
    else
      doubtful.set(
        entry,
        candidates.map(({ path }) => path),
      );
  }
  return { matches, doubtful };
}
