import type { CountStore } from "../db/counts.js";
import type { Edition } from "../pages/edition.js";
import { find } from "../pages/routes.js";
import { dayOf } from "./days.js";

/**
 * The statistics' part of a purge. From the month of `since` on, it erases the counts that name a page or a feed that
 * no longer exists, and readers' searches. An entry's own counts name only its id.
 */
export function eraseFromCounts(store: CountStore, edition: Edition, since: number): void {
  const month = `${dayOf(since).slice(0, 8)}01`;
  store.atomically(() => {
    for (const kind of ["view", "aggregator"] as const)
      for (const { name } of store.byName(kind, month)) {
        const path = /(?:^| )(\/.*)/s.exec(name)?.[1];
        if (path && !find(edition, path)) store.remove(kind, month, name);
      }
    store.remove("search", month);
  });
}
