import type { Selection } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { monthsOf, tagsOf } from "./pages.js";
import { EPISODES_PER_PAGE, LINES_PER_PAGE, pageCount, pagePath } from "./pagination.js";

/** The path of every page that lists entries. */
export function listUrls(edition: Edition): string[] {
  const pages = (first: string, selection: Selection, perPage: number) =>
    Array.from({ length: pageCount(edition, selection, perPage) }, (_, at) => pagePath(first, at + 1));
  const periods = new Set(monthsOf(edition).flatMap(({ month }) => [month.slice(0, 4), month.replace("-", "/")]));
  const shows = edition.catalog.list({ kind: "show" });
  return [
    ...pages("/", { kind: "post" }, edition.settings.per_page),
    ...["/archive/", "/tags/", "/projects/", "/podcasts/"],
    ...[...periods].map((period) => `/${period}/`),
    ...[...tagsOf(edition).keys()].flatMap((tag) => pages(`/tags/${tag}/`, { tag }, LINES_PER_PAGE)),
    ...shows.flatMap(({ url, showName }) =>
      pages(url, { kind: "episode", showName: showName ?? "" }, EPISODES_PER_PAGE).slice(1),
    ),
  ];
}
