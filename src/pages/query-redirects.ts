import { sitePath } from "../content/permalink.js";
import { addressesAskedBy, hasQuery, oldAddress, queriedPath } from "../content/query-addresses.js";
import { looseKey } from "../content/routes.js";
import type { Edition } from "./edition.js";
import { rulesFor } from "./follow-rules.js";
import { configuredRedirects, locationOfTarget, outcomeFor } from "./redirects.js";

/** Whether a query can make this decoded path lead elsewhere. Requests for any other path are answered from the cache. */
export const dependsOnQuery = (edition: Edition, path: string): boolean =>
  hasQueriedAddress(edition, path) || rulesFor(edition, path).some(({ rule }) => rule.force && rule.query);

function hasQueriedAddress(edition: Edition, path: string): boolean {
  const paths = edition.remember("paths with queries", () => {
    const redirected = [...configuredRedirects(edition).keys()].filter(hasQuery).map(sitePath);
    return new Set([...redirected, ...edition.catalog.queriedPaths()]);
  });
  return paths.size > 0 && paths.has(queriedPath(path));
}

/** Whether this query makes a path lead elsewhere than to the page that may be cached for it. */
export function isDivertedByQuery(edition: Edition, path: string, query: string): boolean {
  if (query === "" || !dependsOnQuery(edition, path)) return false;
  if (locationForQuery(edition, path, query)) return true;
  return outcomeFor(edition, path, new URLSearchParams(query)).is !== "page";
}

/** Resolves an old address such as `/?p=12`. It takes precedence over the page at its path. */
export function locationForQuery(edition: Edition, path: string, query: string): string | undefined {
  if (query === "" || !hasQueriedAddress(edition, path)) return undefined;
  const asked = addressesAskedBy(path, query);
  for (const address of asked) {
    const written = configuredRedirects(edition).get(looseKey(address));
    if (written !== undefined && !asked.includes(oldAddress(written))) return locationOfTarget(edition, written);
    const entry = edition.catalog.entryWithAlias(address);
    if (entry) return edition.href(entry.url);
  }
  return undefined;
}
