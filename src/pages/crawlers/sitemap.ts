import { escapeHtml } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { tagsOf } from "../lists/tags.js";
import type { Found } from "../reply.js";
import { homesOf } from "../translations.js";

/** The limit of the sitemap protocol. */
const MOST_URLS = 50_000;
/** Small enough to be made without holding up readers. */
const URLS_PER_PART = 5000;

function listsOf(edition: Edition): string[] {
  const { catalog } = edition;
  const tags = [...tagsOf(edition).keys()].map((slug) => `/tags/${slug}/`);
  return [
    ...homesOf(edition).map(({ path }) => path),
    "/archive/",
    ...(tags.length > 0 ? ["/tags/"] : []),
    ...(catalog.count({ kind: "project" }) > 0 ? ["/projects/"] : []),
    ...(catalog.count({ kind: "show" }) > 0 ? ["/podcasts/"] : []),
    ...tags,
  ];
}

/** The paths of the sitemaps that /sitemap.xml is the index of. There are none while one can hold the whole site. */
export const sitemapParts = (edition: Edition): string[] =>
  edition.remember("sitemap parts", () => {
    const count = listsOf(edition).length + edition.catalog.count({});
    const length = count > MOST_URLS ? Math.ceil(count / URLS_PER_PART) : 0;
    return Array.from({ length }, (_, at) => `/sitemap-${at + 1}.xml`);
  });

const xml = (root: string, lines: string[]): ReturnType<Found> => ({
  is: "body",
  status: 200,
  type: "application/xml; charset=utf-8",
  body: `<?xml version="1.0" encoding="utf-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${lines.join("")}</${root}>\n`,
});

const locationOf = (edition: Edition, path: string) => `<loc>${escapeHtml(edition.absolute(path))}</loc>`;

/** Of the lists and then the entries, `limit` from `offset`. */
function urlSet(edition: Edition, offset: number, limit: number) {
  const all = listsOf(edition);
  const lists = all.slice(offset, offset + limit);
  const changed = new Map<string, string | null>(lists.map((url) => [url, null]));
  for (const { url, iso } of edition.catalog.changeDates(limit - lists.length, Math.max(0, offset - all.length)))
    changed.set(url, iso);
  return xml(
    "urlset",
    [...changed].map(
      ([url, iso]) => `<url>${locationOf(edition, url)}${iso ? `<lastmod>${iso}</lastmod>` : ""}</url>\n`,
    ),
  );
}

export function sitemap(edition: Edition): Found {
  return () => {
    const parts = sitemapParts(edition).map((path) => `<sitemap>${locationOf(edition, path)}</sitemap>\n`);
    return parts.length > 0 ? xml("sitemapindex", parts) : urlSet(edition, 0, MOST_URLS);
  };
}

export function sitemapPart(edition: Edition, path: string): Found | undefined {
  const at = sitemapParts(edition).indexOf(path);
  return at === -1 ? undefined : () => urlSet(edition, at * URLS_PER_PART, URLS_PER_PART);
}
