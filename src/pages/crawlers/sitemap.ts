import { isReservedPath } from "../../content/routes.js";
import { escapeHtml } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { canonicalUrl } from "../entries/addresses.js";
import { ownRoutesOf } from "../lists/claims.js";
import { listsInSitemap } from "../lists/kinds.js";
import { isUnindexed } from "../lists/list.js";
import type { SiteResponse } from "../response.js";
import type { Route } from "../route.js";

/** The limit of the sitemap protocol. */
const MAX_URLS = 50_000;
/** A part of this size renders without delaying readers. */
const URLS_PER_PART = 5000;

const listsOf = (edition: Edition): string[] =>
  edition.remember("lists in the sitemap", () => [
    ...listsInSitemap(edition).flatMap((list) =>
      list.isEmpty || isUnindexed(list) || list.intro?.canonical ? [] : list.path,
    ),
    ...[...ownRoutesOf(edition).keys()].filter((path) => /(?:\/|\.html)$/.test(path) && !isReservedPath(path)),
  ]);

/** The paths of the sitemaps that /sitemap.xml indexes. There are none if one sitemap can hold the whole site. */
const sitemapParts = (edition: Edition): string[] =>
  edition.remember("sitemap parts", () => {
    const count = listsOf(edition).length + edition.catalog.count({});
    const length = count > MAX_URLS ? Math.ceil(count / URLS_PER_PART) : 0;
    return Array.from({ length }, (_, at) => `/sitemap-${at + 1}.xml`);
  });

const xml = (root: string, lines: string[]): SiteResponse => ({
  is: "body",
  status: 200,
  type: "application/xml; charset=utf-8",
  body: `<?xml version="1.0" encoding="utf-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${lines.join("")}</${root}>\n`,
});

const locationOf = (edition: Edition, path: string) => `<loc>${escapeHtml(edition.absolute(path))}</loc>`;

/** Renders `limit` URLs from `offset`, counting the lists first and then the entries. */
function urlSet(edition: Edition, offset: number, limit: number) {
  const all = listsOf(edition);
  const lists = all.slice(offset, offset + limit);
  const changed = new Map<string, string | null>(lists.map((url) => [url, null]));
  const entries = edition.catalog.changeDates(limit - lists.length, Math.max(0, offset - all.length));
  for (const { url, iso, noindex, canonical } of entries) {
    const isCopy = canonical !== null && canonicalUrl(edition, canonical) !== edition.absolute(url);
    if (!noindex && !isCopy) changed.set(url, iso);
  }
  return xml(
    "urlset",
    [...changed].map(
      ([url, iso]) => `<url>${locationOf(edition, url)}${iso ? `<lastmod>${iso}</lastmod>` : ""}</url>\n`,
    ),
  );
}

function mainSitemap(edition: Edition) {
  const parts = sitemapParts(edition).map((path) => `<sitemap>${locationOf(edition, path)}</sitemap>\n`);
  return parts.length > 0 ? xml("sitemapindex", parts) : urlSet(edition, 0, MAX_URLS);
}

export const sitemapRoute: Route = {
  cost: "render",
  paths: (edition) => ["/sitemap.xml", ...sitemapParts(edition)],
  find({ edition, path }) {
    if (path === "/sitemap.xml") return () => mainSitemap(edition);
    const at = path.startsWith("/sitemap-") ? sitemapParts(edition).indexOf(path) : -1;
    return at === -1 ? undefined : () => urlSet(edition, at * URLS_PER_PART, URLS_PER_PART);
  },
};
