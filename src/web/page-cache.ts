import { LRUCache } from "lru-cache";
import { MB } from "../support/sizes.js";
import type { Representation } from "./http/representation.js";

/**
 * Caches finished responses by address, up to a size. Lists and feeds cost ten times as much to render as an entry's
 * page, so they are kept separately, where a crawl of the entries cannot evict them.
 */
export function createPageCache(maxBytes = 32 * MB) {
  const createPart = () =>
    new LRUCache<string, Representation>({
      maxSize: maxBytes,
      maxEntrySize: maxBytes / 2,
      // This allows for the compressed copies and the headers.
      sizeCalculation: ({ size }) => Math.ceil(size * 1.6) + 2048,
    });
  const entries = createPart();
  const others = createPart();
  const bytes = () => entries.calculatedSize + others.calculatedSize;

  return {
    bytes,
    get: (key: string) => entries.get(key) ?? others.get(key),

    set(key: string, page: Representation): void {
      (page.entry ? entries : others).set(key, page);
      while (bytes() > maxBytes) (entries.calculatedSize > others.calculatedSize ? entries : others).pop();
    },

    /** Drops only the pages of the entries with these ids. */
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
