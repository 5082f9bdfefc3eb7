import { sitePath } from "../content/permalink.js";
import { addressesAskedBy, hasQuery, oldAddress, queriedPath } from "../content/query-addresses.js";
import { looseKey } from "../content/routes.js";
import type { Edition } from "./edition.js";
import { configuredRedirects, locationOfTarget } from "./redirects.js";

/** Whether a query can make this decoded path lead elsewhere. Requests for any other path are answered from the cache. */
export function dependsOnQuery(edition: Edition, path: string): boolean {
  const paths = edition.remember("paths with queries", () => {
    const redirected = [...configuredRedirects(edition).keys()].filter(hasQuery).map(sitePath);
    return new Set([...redirected, ...edition.catalog.queriedPaths()]);
  });
  return paths.size > 0 && paths.has(queriedPath(path));
}

/** Resolves an old address such as `/?p=12`. It takes precedence over the page at its path. */
export function locationForQuery(edition: Edition, path: string, query: string): string | undefined {
  if (query === "" || !dependsOnQuery(edition, path)) return undefined;
  const asked = addressesAskedBy(path, query);
  for (const address of asked) {
    const written = configuredRedirects(edition).get(looseKey(address));
    if (written !== undefined && !asked.includes(oldAddress(written))) return locationOfTarget(edition, written);
    const entry = edition.catalog.entryWithAlias(address);
    if (entry) return edition.href(entry.url);
  }
  return undefined;
}
