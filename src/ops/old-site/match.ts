import { dateInPath } from "../../content/dates.js";
import { listRouteAt, looseKey } from "../../content/routes.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import type { Progress } from "../../plan/render-files.js";
import type { OldPage } from "./parse.js";
import type { OldSite } from "./site.js";
import { keyOf, phrasesOf, wordsOf } from "./words.js";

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
  /** The last part of the page's address is the entry's file name or slug. */
  isSameName: boolean;
  isSameTitle: boolean;
}

/** The last part of a path, without a date, an extension, or the name that any folder's own page has. */
const nameOf = (path: string) =>
  keyOf(/[^/]*$/.exec(path.replace(/(?:\/_?index)?\.\w+$|\/$/, ""))?.[0].replace(/^\d{4}-\d\d?-\d\d?[-_]/, "") ?? "");

/** A page's `<title>` often has the site's name before or after its own. */
function titleKeys({ titles }: OldPage): Set<string> {
  const cuts = (title: string) =>
    [...title.matchAll(/\s[-–—|·•:»/~]+\s|\s*[|·]\s*/g)].flatMap((cut) => [
      title.slice(0, cut.index),
      title.slice(cut.index),
    ]);
  return new Set(titles.flatMap((title) => [title, ...cuts(title)]).map((title) => keyOf(title) || title.trim()));
}

/** Returns the best candidate, or undefined if there is a tie. */
function surest(candidates: Candidate[]): Candidate | undefined {
  const alone = candidates.filter(({ isAlone }) => isAlone);
  const likely = alone.length > 0 ? alone : candidates;
  const max = Math.max(...likely.map(({ text }) => text));
  const tests = [
    ({ text }: Candidate) => text > max - CLEAR_LEAD,
    ({ isSameTitle }: Candidate) => isSameTitle,
    ({ isInFeed }: Candidate) => isInFeed,
    ({ isSameDay }: Candidate) => isSameDay,
    ({ isSameAddress }: Candidate) => isSameAddress,
    ({ isSameName }: Candidate) => isSameName,
  ];
  const [only, other] = tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), likely);
  return other ? undefined : only;
}

/** A match can make an entry public, so a name or a title alone is never enough for an entry that has text. */
function isPlausible(
  { entry, text, isSameDay, isSameAddress, isSameName, isSameTitle }: Candidate,
  phrases: number,
): boolean {
  if (text >= 0.5 || (isSameDay && text >= 0.2) || (isSameTitle && isSameAddress)) return true;
  const signs = [isSameTitle, isSameName, isSameDay].filter(Boolean).length;
  return signs === 3 || (signs === 2 && text >= 0.2) || (phrases < 3 && (signs === 2 || (isSameTitle && !entry.date)));
}

/** A settled match takes its entry and its page out of the other candidates, which may then be settled too. */
function settle(candidates: Candidate[]) {
  const matches = new Map<CatalogEntry, string>();
  const taken = new Set<string>();
  for (;;) {
    const ofEntry = new Map<CatalogEntry, Candidate[]>();
    const ofPage = new Map<string, Candidate[]>();
    for (const candidate of candidates.filter(({ entry, path }) => !matches.has(entry) && !taken.has(path))) {
      add(ofEntry, candidate.entry, candidate);
      add(ofPage, candidate.path, candidate);
    }
    const sure = [...ofEntry.values()].flatMap((own) => {
      const best = surest(own);
      const isMutual = best && surest(ofPage.get(best.path) ?? []) === best;
      // A list that shows the entry is no substitute for a page that another entry has taken.
      return isMutual && (taken.size === 0 || (best.isAlone && best.isSameTitle)) ? best : [];
    });
    if (sure.length === 0) {
      const doubtful = new Map<CatalogEntry, string[]>();
      for (const { entry, path } of candidates) if (!matches.has(entry)) add(doubtful, entry, path);
      return { matches, doubtful };
    }
    for (const { entry, path } of sure) matches.set(entry, taken.add(path) && path);
  }
}

function add<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  groups.get(key)?.push(item) ?? groups.set(key, [item]);
}

/** Matches entries to old pages by title, text, date and name. `doubtful` has the candidates of ambiguous entries. */
export function matchPages({ catalog }: Edition, old: OldSite, progress: Progress) {
  const byPhrase = new Map<string, CatalogEntry[]>();
  const byTitle = new Map<string, CatalogEntry[]>();
  const byName = new Map<string, CatalogEntry[]>();
  const phraseCounts = new Map<CatalogEntry, number>();
  for (const entry of catalog.all().filter(({ url }) => !listRouteAt(url))) {
    const words = wordsOf(catalog.text(entry.document));
    const phrases = new Set(phrasesOf(words, PHRASE_WORDS, Math.ceil(words.length / PHRASES)));
    phraseCounts.set(entry, phrases.size);
    for (const phrase of phrases) add(byPhrase, phrase, entry);
    if (entry.title) add(byTitle, keyOf(entry.title) || entry.title, entry);
    for (const name of new Set([entry.path, entry.url].map(nameOf))) if (name) add(byName, name, entry);
  }
  const inFeeds = new Map([...old.feeds.values()].flat().map(({ link, time }) => [old.find(link), time]));
  const candidates: Candidate[] = [];

  for (const [at, [path, page]] of [...old.pages].entries()) {
    progress(at + 1, old.pages.size);
    const isCopy = page.canonical !== undefined && ![undefined, path, "/"].includes(old.find(page.canonical));
    if (page.redirect || isCopy || listRouteAt(path)) continue;
    const hits = new Map<CatalogEntry, number>();
    for (const phrase of new Set(phrasesOf(wordsOf(page.text), PHRASE_WORDS)))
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

    const named = new Set(byName.get(nameOf(path)));
    const only = held.length === 1 && (inFeeds.has(path) || !held[0]?.title) ? held : [];

    for (const entry of new Set([...titled, ...named, ...only])) {
      const isSameDay =
        days.includes(entry.date?.iso.slice(0, 10) ?? "") ||
        Math.abs((inFeeds.get(path) ?? Number.NaN) - (entry.date?.time ?? 0)) < 86_400_000;
      const candidate = {
        entry,
        path,
        text: shareOf(entry),
        isInFeed: inFeeds.has(path),
        isAlone: inFeeds.has(path) || held.every((other) => other === entry),
        isSameDay,
        isSameAddress: looseKey(path) === looseKey(entry.url),
        isSameName: named.has(entry),
        isSameTitle: titled.has(entry),
      };
      if (
        (isList && !(candidate.isSameAddress && candidate.isSameTitle)) ||
        !isPlausible(candidate, phraseCounts.get(entry) ?? 0)
      )
        continue;
      candidates.push(candidate);
    }
  }
  return settle(candidates);
}
