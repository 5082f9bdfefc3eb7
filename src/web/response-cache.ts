import { botFilter } from "../pages/crawlers/bots.js";
import type { Edition, Editions } from "../pages/edition.js";
import { dependsOnQuery } from "../pages/query-redirects.js";
import { decodePath, withoutBase } from "../support/urls.js";
import type { Representation } from "./http/representation.js";
import { createPageCache } from "./page-cache.js";

/** The live edition and the responses made from it. They are dropped together, so that none outlives its publish. */
export function createResponseCache(editions: Editions) {
  const pages = createPageCache();
  const watchers = new Set<() => void>();
  let edition: Edition | undefined;
  let isBlocked = (_userAgent: string) => false;

  function live(): Edition {
    const current = editions.live();
    if (current === edition) return current;
    edition = current;
    isBlocked = botFilter(current.settings.bots);
    pages.clear();
    for (const watcher of watchers) watcher();
    return current;
  }

  return {
    /** Runs synchronous work against a single publish. */
    withLive: <T>(work: (edition: Edition) => T): T => editions.reading(() => work(live())),
    live: (): Edition => editions.reading(live),
    preview: editions.preview,

    /** Looks for a newer publish. Before the first one, each request reports that nothing is published. */
    refresh(): void {
      try {
        editions.reading(live);
      } catch {
        edition = undefined;
        pages.clear();
      }
    },

    isStale: () => edition === undefined || Date.now() >= edition.expiresAt,
    base: () => edition?.base ?? "",
    /** The live edition, if it has `old_urls`. */
    moved: () => (edition?.settings.old_urls ? edition : undefined),
    isFederated: () => edition?.settings.fediverse !== undefined,
    isBlocked: (userAgent: string) => isBlocked(userAgent),
    cached: pages.get,
    /** Looks up a request with a query, unless that query could make it a redirect. */
    cachedDespiteQuery(key: string): Representation | undefined {
      const page = pages.get(key);
      return page && edition && !dependsOnQuery(edition, decodePath(withoutBase(key, edition.base))) ? page : undefined;
    },
    cachedBytes: pages.bytes,

    keep(from: Edition, key: string, page: Representation): void {
      if (from === edition) pages.set(key, page);
    },

    drop: pages.drop,

    /** Returns a function that stops watching. */
    watch(watcher: () => void): () => void {
      watchers.add(watcher);
      return () => watchers.delete(watcher);
    },
  };
}

export type ResponseCache = ReturnType<typeof createResponseCache>;
