import type { CountStore } from "../db/counts.js";
import type { Edition } from "../pages/edition.js";
import { find } from "../pages/routes.js";
import { dayOf } from "./days.js";

/**
 * Purges the statistics from the month of `since` on: searches, and the rows of pages and feeds that no longer exist.
 * An entry's rows contain only its id, so they are kept.
 */
export function eraseFromStats(store: CountStore, edition: Edition, since: number): void {
  const month = `${dayOf(since).slice(0, 8)}01`;
  store.atomically(() => {
    for (const kind of ["view", "arrival", "aggregator"] as const)
      for (const { name } of store.byName(kind, month)) {
        const path = /(?:^| )(\/.*)/s.exec(name)?.[1];
        if (path && !find(edition, path)) store.remove(kind, month, name);
      }
    store.remove("search", month);
  });
}
