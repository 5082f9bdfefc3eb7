import type { Selection } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { subscribePaths } from "../feeds/subscribe.js";
import { homesOf } from "../translations.js";
import { selectionAt } from "./listings.js";
import { monthsOf } from "./pages.js";
import { EPISODES_PER_PAGE, LINES_PER_PAGE, pageCount, pagePath } from "./pagination.js";
import { tagsOf } from "./tags.js";

/** The addresses of another engine's lists and feeds, each with the page that stands there. */
function formerUrls({ catalog, settings }: Edition) {
  const entries = settings.foreign ? catalog.list({}) : [];
  const listings = entries.flatMap((entry) => entry.listings ?? []).map(({ url }) => [url, undefined] as const);
  return [
    ...new Map([...listings, ...entries.filter(({ lists }) => lists).map((entry) => [entry.url, entry] as const)]),
  ];
}

/** The path of every page that lists entries or feeds, and of another engine's feeds. */
export function listUrls(edition: Edition): string[] {
  const pages = (first: string, selection: Selection, perPage: number) =>
    Array.from({ length: pageCount(edition, selection, perPage) }, (_, at) => pagePath(first, at + 1));
  const periods = new Set(monthsOf(edition).flatMap(({ month }) => [month.slice(0, 4), month.replace("-", "/")]));
  const shows = edition.catalog.all("show");
  return [
    ...homesOf(edition).flatMap(({ path }) => pages(path, { kind: "post", home: path }, edition.settings.per_page)),
    ...formerUrls(edition).flatMap(([url, page]) => {
      const found = selectionAt(edition, url, page);
      return found ? pages(url, found.selection, LINES_PER_PAGE) : url;
    }),
    ...["/archive/", "/tags/", "/projects/", "/podcasts/"],
    ...subscribePaths(edition),
    ...[...periods].map((period) => `/${period}/`),
    ...[...tagsOf(edition).keys()].flatMap((tag) => pages(`/tags/${tag}/`, { tag }, LINES_PER_PAGE)),
    ...shows.flatMap(({ url, showName }) =>
      pages(url, { kind: "episode", showName: showName ?? "" }, EPISODES_PER_PAGE).slice(1),
    ),
  ];
}
