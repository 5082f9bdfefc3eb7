import { findCard } from "./cards/card.js";
import { sitemap, sitemapPart } from "./crawlers/sitemap.js";
import type { Edition } from "./edition.js";
import { entryPage, showPage } from "./entries/page.js";
import { showFeed, siteFeed, tagFeed } from "./feeds/pages.js";
import { subscribePage } from "./feeds/subscribe.js";
import { findFile, findPicture } from "./files/assets.js";
import { formerFeed, formerList } from "./lists/listings.js";
import { allTags, archive, collection, home, periodArchive, tagged } from "./lists/pages.js";
import type { Found } from "./reply.js";
import { searchPage } from "./search/page.js";

type Route = [RegExp, (edition: Edition, ...parts: string[]) => Found | undefined];

const entryAt = (edition: Edition, path: string) => {
  const entry = edition.catalog.entryNear(path);
  // Other engines write files, which answer under their whole names too.
  const isFileName = edition.settings.foreign && [`${entry?.url}.html`, `${entry?.url}index.html`].includes(path);
  return entry?.url === path || isFileName ? entry : undefined;
};

const ofShow = (edition: Edition, path: string) => {
  const entry = edition.catalog.entryNear(path);
  return entry?.show && (entry.url === path || `${entry.url}/` === path) ? entry : undefined;
};

/** In order: the first route that matches and finds something answers. */
const ROUTES: Route[] = [
  [
    /^(\/(?:[^/]+\/)?)(?:page\/([2-9]|[1-9]\d+)\/)?$/,
    (edition, path, number = "1") => home(edition, path, Number(number)),
  ],
  [/^(.*)$/s, formerFeed],
  [/^(\/(?:[^/]+\/)?)(feed\.xml|atom\.xml|feed\.json)$/, siteFeed],
  [/^\/sitemap\.xml$/, sitemap],
  [/^(\/sitemap-\d+\.xml)$/, sitemapPart],
  [/^\/search$/, searchPage],
  [/^\/archive\/$/, archive],
  [/^\/tags\/$/, allTags],
  [
    /^\/tags\/([^/]+)\/(?:page\/([2-9]|[1-9]\d+)\/)?$/,
    (edition, slug, number = "1") => tagged(edition, slug, Number(number)),
  ],
  [/^\/tags\/([^/]+)\/feed\.xml$/, tagFeed],
  [/^\/projects\/$/, (edition) => collection(edition, "project")],
  [/^\/podcasts\/$/, (edition) => collection(edition, "show")],
  [/^(\/-\/img\/.*)$/, findPicture],
  [/^(\/-\/card\/.*)$/, findCard],
  [/^\/-\/feeds(\/(?:.+\/)?)$/, subscribePage],
  [/^(?!\/search\/$)(.*)$/s, (edition, path) => formerList(edition, path, 1)],
  [
    /^(.*)\/page\/([2-9]|[1-9]\d+)\/$/s,
    (edition, path, number) =>
      formerList(edition, `${path}/`, Number(number)) ?? formerList(edition, path, Number(number)),
  ],
  [
    /^(.*)$/s,
    (edition, path) => {
      const entry = entryAt(edition, path);
      // Another engine's search page is left for ours, unless it has something to say.
      const isSearch = path === "/search/" && !(edition.settings.foreign && entry?.words);
      return entry && !isSearch ? entryPage(edition, entry) : undefined;
    },
  ],
  [
    /^(.*\/)feed\.xml$/,
    (edition, path) => {
      const show = ofShow(edition, path);
      return show && showFeed(edition, show);
    },
  ],
  [
    /^(.*\/)page\/([2-9]|[1-9]\d+)\/$/,
    (edition, path, number) => {
      const show = ofShow(edition, path);
      return show && showPage(edition, show, Number(number));
    },
  ],
  [/^\/(\d{4})\/(?:(\d\d)\/)?$/, (edition, year, month) => periodArchive(edition, month ? `${year}-${month}` : year)],
  [/^(.*)$/s, findFile],
];

/** What stands at exactly this decoded path. */
export function find(edition: Edition, path: string): Found | undefined {
  for (const [pattern, route] of ROUTES) {
    const match = pattern.exec(path);
    const found = match && route(edition, ...match.slice(1));
    if (found) return found;
  }
  return undefined;
}
