import { tagSlug } from "../content/slug.js";
import type { StoredEntry } from "../db/rows.js";

/** A site of up to this many pages has each one checked. */
const FEW = 100;
/** A field with more values than this is a text, and no choice. */
const MOST_CHOICES = 30;

/** The first and the last of each shape, and so the newest and the oldest. */
function ofEachShape<Item>(items: Item[], shapeOf: (item: Item) => string): Item[] {
  if (items.length <= FEW) return items;
  const ends = new Map<string, [Item, Item]>();
  for (const item of items) {
    const shape = shapeOf(item);
    ends.set(shape, [ends.get(shape)?.[0] ?? item, item]);
  }
  return [...new Set([...ends.values()].flat())];
}

/** Picks pages that between them have what the author's templates are likely to tell apart. */
export function createSampler(templates: Record<string, string>) {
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

  /** An entry for each value of each field that a template mentions. */
  function ofEachChoice(entries: StoredEntry[]): StoredEntry[] {
    const byField = new Map<string, Map<unknown, StoredEntry>>();
    for (const entry of entries)
      for (const [key, value] of Object.entries(entry.meta))
        if (typeof value !== "object" && (words.has(key) || quoted.has(key)))
          byField.set(key, (byField.get(key) ?? new Map()).set(value, entry));
    return [...byField.values()].flatMap((choices) => (choices.size > MOST_CHOICES ? [] : [...choices.values()]));
  }

  const slugs = new Set([...quoted].map(tagSlug));
  /** Lists differ by their route, by being a first, a second or a later page, and by a tag or year that is named. */
  const routeOf = (url: string) =>
    url.replace(/(?<=\/)\d+(?=\/)|(?<=.\/)(?!page\/)[^/]+(?=\/)/g, (part) =>
      part === "2" || slugs.has(part) ? part : "*",
    );

  return {
    entries: (entries: StoredEntry[]): StoredEntry[] => [
      ...new Set([
        ...ofEachShape(entries, (entry) => `${entry.kind} ${entry.home} ${shapeOf(entry, 3)}`),
        ...ofEachChoice(entries),
      ]),
    ],
    lists: (urls: string[]): string[] => ofEachShape(urls, routeOf),
  };
}
