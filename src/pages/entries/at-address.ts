import { sitePath } from "../../content/permalink.js";
import { parametersOf, queriedPath } from "../../content/query-addresses.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { splitSuffix, withoutBase } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { pathAtOldAddress } from "../old-addresses.js";
import { locationForQuery } from "../query-redirects.js";
import { locationFor } from "../redirects.js";
import { find } from "../routes.js";

/** The entry that an encoded path leads to, by its own address or an old one. */
export function entryAtPath(edition: Edition, encoded: string): CatalogEntry | undefined {
  const inner = (written: string) => sitePath(withoutBase(splitSuffix(written)[0], edition.base));
  const path = inner(encoded);
  const query = /^[^#?]*\?([^#]*)/.exec(encoded)?.[1] ?? "";
  const byQuery = locationForQuery(edition, path, query);
  // `/?p=12` names a post of a former site, and not its home page.
  if (!byQuery && queriedPath(path) === "/" && parametersOf(query).length > 0) return undefined;
  if (!byQuery && find(edition, path)) return edition.catalog.entryNear(path);
  const location = byQuery ?? locationFor(edition, path);
  return location?.startsWith("/") ? edition.catalog.entryNear(inner(location)) : undefined;
}

/** Finds the entry for an absolute URL. Old links may have the other scheme, `www.`, or one of `old_urls`. */
export function entryAtUrl(edition: Edition, url: string): CatalogEntry | undefined {
  const target = URL.parse(url);
  const own = new URL(edition.origin);
  const bare = (host = "") => host.replace(/^www\./, "");
  const isOurs = target && bare(target.host) === bare(own.host) && target.pathname.startsWith(`${edition.base}/`);
  const entry = isOurs ? entryAtPath(edition, target.pathname + target.search) : undefined;
  const oldPath = entry ? undefined : pathAtOldAddress(edition, url);
  return oldPath ? entryAtPath(edition, edition.base + oldPath) : entry;
}
