import type { CatalogEntry } from "../../db/catalog.js";
import { encodePath, withoutBase } from "../../support/urls.js";
import type { Edition } from "../edition.js";

export function firstAddress(edition: Edition, { firstSite, firstUrl }: CatalogEntry): string {
  return (firstSite ?? edition.origin + edition.siteBase) + encodePath(firstUrl);
}

/** An entry's id in the feed at this address. */
export function feedIdOf(edition: Edition, entry: CatalogEntry, path?: string): string {
  return (
    entry.listings?.find(({ url }) => url === path)?.id ??
    entry.guid ??
    (edition.settings.feed.guid === "url" ? firstAddress(edition, entry) : `urn:uuid:${entry.identity}`)
  );
}

/** Makes a `canonical_url` absolute. */
export function canonicalUrl({ origin, siteBase }: Edition, written: string): string {
  return new URL(written.startsWith("/") ? siteBase + withoutBase(written, siteBase) : written, origin).href;
}
