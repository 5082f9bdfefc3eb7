import type { Entry } from "../content/entry.js";
import type { Edition } from "../pages/edition.js";
import { subscribeRoute } from "../pages/feeds/subscribe.js";
import { allLists } from "../pages/lists/kinds.js";
import { pagePath, subscribePath } from "../pages/lists/list.js";
import { listRoute } from "../pages/lists/page.js";
import { ownRoute } from "../pages/own-routes.js";
import { searchRoute } from "../pages/search/page.js";

/** A push checks every page if there are no more entries, and no more lists, than this. */
const MAX_CHECKED_IN_FULL = 100;
const ENTRIES_AT_EACH_END = 10;

const MISSING_PAGE = "/no/such/page";

/** The pages that a change to the templates can affect, apart from those of entries. */
export const listPages = (edition: Edition): string[] => [
  ...[listRoute, subscribeRoute, searchRoute, ownRoute].flatMap((route) => [...route.paths(edition)]),
  MISSING_PAGE,
];

/** The newest and the oldest entries of each kind and each layout. `entries` are sorted by date. */
export function sampleEntries(entries: Pick<Entry, "url" | "kind" | "layout">[]): string[] {
  if (entries.length <= MAX_CHECKED_IN_FULL) return entries.map(({ url }) => url);
  const groupOf = ({ kind, layout }: (typeof entries)[number]) => `${kind} ${layout ?? ""}`;
  return [...new Set(entries.map(groupOf))].flatMap((group) => {
    const urls = entries.filter((entry) => groupOf(entry) === group).map(({ url }) => url);
    return [...new Set([...urls.slice(0, ENTRIES_AT_EACH_END), ...urls.slice(-ENTRIES_AT_EACH_END)])];
  });
}

/** For each template, the first two pages and the subscribe page of the first list that uses it, and all custom routes. */
export function sampleLists(edition: Edition, pages: string[]): string[] {
  if (pages.length <= MAX_CHECKED_IN_FULL) return pages;
  const firstLists = new Map(
    allLists(edition)
      .toReversed()
      .map(({ template, path }) => [template, path]),
  );
  const wanted = new Set([...firstLists.values()].flatMap((path) => [path, pagePath(path, 2), subscribePath(path)]));
  return [
    ...pages.filter((path) => wanted.has(path)),
    ...searchRoute.paths(edition),
    ...ownRoute.paths(edition),
    MISSING_PAGE,
  ];
}
