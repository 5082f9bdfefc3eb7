import { escapeHtml } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { tagsOf } from "../lists/tags.js";
import type { Found } from "../reply.js";
import { homesOf } from "../translations.js";

/** The limit of the sitemap protocol. */
const MOST_URLS = 50_000;

export function sitemap(edition: Edition): Found {
  return () => {
    const { catalog } = edition;
    const tags = [...tagsOf(edition).keys()].map((slug) => `/tags/${slug}/`);
    const lists = [
      ...homesOf(edition).map(({ path }) => path),
      "/archive/",
      ...(tags.length > 0 ? ["/tags/"] : []),
      ...(catalog.count({ kind: "project" }) > 0 ? ["/projects/"] : []),
      ...(catalog.count({ kind: "show" }) > 0 ? ["/podcasts/"] : []),
      ...tags,
    ];
    const changed = new Map<string, string | undefined>(lists.map((url) => [url, undefined]));
    for (const { url, updated, date } of catalog.list({})) changed.set(url, (updated ?? date)?.iso);
    const urls = [...changed]
      .slice(0, MOST_URLS)
      .map(
        ([url, iso]) =>
          `<url><loc>${escapeHtml(edition.absolute(url))}</loc>${iso ? `<lastmod>${iso}</lastmod>` : ""}</url>\n`,
      );
    const body = `<?xml version="1.0" encoding="utf-8"?>\n<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${urls.join("")}</urlset>\n`;
    return { is: "body", status: 200, type: "application/xml; charset=utf-8", body };
  };
}
