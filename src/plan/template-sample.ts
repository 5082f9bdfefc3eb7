import { marker } from "../content/render/markers.js";
import { tagSlug } from "../content/slug.js";
import type { Catalog } from "../db/catalog.js";
import type { StoredEntry } from "../db/rows.js";

/** A site of up to this many pages has each one checked. */
const FEW = 100;
/** A field with more values than this is a text, and no choice. */
const MOST_CHOICES = 30;

/** Keeps the first and the last address of each shape, and so the newest and the oldest. */
function createSample() {
  const few: string[] = [];
  const ends = new Map<string, [first: string, last: string]>();
  return {
    add(url: string, shape: string): void {
      if (few.length <= FEW) few.push(url);
      ends.set(shape, [ends.get(shape)?.[0] ?? url, url]);
    },
    urls: () => (few.length <= FEW ? few : [...ends.values()].flat()),
  };
}

/**
 * Picks pages that between them have what the author's templates are likely to tell apart. `catalog`
 * tells what an entry's own fields do not, at the cost of going over the whole site.
 */
export function samplePages(
  templates: Record<string, string>,
  lists: string[],
  entries: Iterable<StoredEntry>,
  catalog?: Catalog,
): string[] {
  const source = Object.values(templates).join("\n");
  const quoted = new Set([...source.matchAll(/(?=(["'])(.{1,200}?)\1)/g)].map(([, , text = ""]) => text));
  const words = new Set(source.match(/\w+/g));

  function shapeOf(value: unknown, depth: number): string {
    if (typeof value === "string") return quoted.has(value) ? `"${value}` : value && "text";
    if (typeof value === "number") return String(Math.sign(value));
    if (typeof value !== "object" || value === null) return String(value);
    if (depth === 0) return "object";
    if (Array.isArray(value))
      return `${Math.min(value.length, 3)}[${[...new Set(value.map((item) => shapeOf(item, depth - 1)))].sort()}]`;
    let shape = "{";
    for (const key in value) if (key !== "links") shape += `${key}:${shapeOf(value[key as keyof object], depth - 1)},`;
    return shape;
  }

  const slugs = new Set([...quoted].map(tagSlug));
  /** Lists differ by their route, by being a first, a second or a later page, and by a tag or year that is named. */
  const routeOf = (url: string) =>
    url.replace(/(?<=\/)\d+(?=\/)|(?<=.\/)(?!page\/)[^/]+(?=\/)/g, (part) =>
      part === "2" || slugs.has(part) ? part : "*",
    );

  const withExcerpt = new Set(words.has("excerpt") ? catalog?.urlsWithHtml(marker("more")) : []);
  const withBacklinks = new Set(words.has("backlinks") ? catalog?.mentionedUrls() : []);
  let longest: StoredEntry | undefined;
  let shortest: StoredEntry | undefined;
  const [ofLists, ofEntries] = [createSample(), createSample()];
  /** For each field that a template mentions, an entry with each of its values. */
  const choices = new Map<string, Map<unknown, string>>();
  for (const url of lists) ofLists.add(url, routeOf(url));
  for (const entry of entries) {
    const { url, kind, home } = entry;
    ofEntries.add(url, `${kind} ${home} ${withExcerpt.has(url)} ${withBacklinks.has(url)} ${shapeOf(entry, 3)}`);
    if (!longest || entry.words > longest.words) longest = entry;
    if (!shortest || entry.words < shortest.words) shortest = entry;
    for (const [key, value] of Object.entries(entry.meta)) {
      if (typeof value === "object" || !(words.has(key) || quoted.has(key))) continue;
      const values = choices.get(key) ?? new Map<unknown, string>();
      if (values.size <= MOST_CHOICES) choices.set(key, values.set(value, url));
    }
  }
  const chosen = [...choices.values()].flatMap((values) => (values.size > MOST_CHOICES ? [] : [...values.values()]));
  const byLength = [longest, shortest].flatMap((entry) => entry?.url ?? []);
  return [...new Set([...ofLists.urls(), ...ofEntries.urls(), ...chosen, ...byLength])];
}
