import type { StoredEntry } from "../db/rows.js";

/** A site of up to this many pages has each one checked. */
const FEW = 100;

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

/**
 * Entries that between them have all that a template can tell apart: each kind, each set of fields, each type of value,
 * and each value that a template names.
 */
export function sampleEntries<Entry extends StoredEntry>(entries: Entry[], templates: Record<string, string>): Entry[] {
  const named = new Set(
    Object.values(templates).flatMap((source) =>
      [...source.matchAll(/(?=(["'])(.{1,200}?)\1)/g)].map(([, , text]) => text),
    ),
  );
  function shapeOf(value: unknown, depth: number): string {
    if (typeof value === "string") return named.has(value) ? `"${value}` : value && "text";
    if (typeof value !== "object" || value === null)
      return typeof value === "number" ? String(Math.sign(value)) : String(value);
    if (depth === 0) return "object";
    if (Array.isArray(value)) return `[${[...new Set(value.map((item) => shapeOf(item, depth - 1)))].sort()}]`;
    let shape = "{";
    for (const [key, inner] of Object.entries(value))
      if (key !== "links") shape += `${key}:${shapeOf(inner, depth - 1)},`;
    return shape;
  }
  return ofEachShape(entries, (entry) => `${entry.kind} ${entry.home} ${shapeOf(entry, 3)}`);
}

/** Lists differ by their route, and by being a first, a second or a later page. */
export const sampleLists = (urls: string[]): string[] =>
  ofEachShape(urls, (url) =>
    url.replace(/(?<=.\/)(?!page\/)[^/]+(?=\/)/g, (part) => (part === "2" ? part : "*")).replace(/\d{2,}/g, "0"),
  );
