import { LRUCache } from "lru-cache";
import { MB } from "../support/sizes.js";
import type { Representation } from "./http/representation.js";

/**
 * Finished responses by their address, within `mostBytes`. Lists and feeds cost ten times an entry's page to make, so
 * they are kept apart, where a crawl of the entries cannot push them out.
 */
export function createPageCache(mostBytes = 32 * MB) {
  const createPart = () =>
    new LRUCache<string, Representation>({
      maxSize: mostBytes,
      maxEntrySize: mostBytes / 2,
      // Room for the compressed copies and the headers.
      sizeCalculation: ({ body }) => Math.ceil(body.length * 1.6) + 2048,
    });
  const [entries, others] = [createPart(), createPart()];
  const bytes = () => entries.calculatedSize + others.calculatedSize;

  return {
    bytes,
    get: (key: string) => entries.get(key) ?? others.get(key),

    set(key: string, page: Representation): void {
      (page.entry ? entries : others).set(key, page);
      while (bytes() > mostBytes) (entries.calculatedSize > others.calculatedSize ? entries : others).pop();
    },

    /** Drops the pages of the entries with these ids alone. */
    drop(ids: ReadonlySet<string>): void {
      const stale = ids.size > 0 ? [...entries].filter(([, { entry }]) => entry && ids.has(entry)) : [];
      for (const [key] of stale) entries.delete(key);
    },

    clear(): void {
      entries.clear();
      others.clear();
    },
  };
}
