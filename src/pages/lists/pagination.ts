import type { Selection } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { entryView } from "../entries/view.js";

/** For lists of one line an entry. */
export const LINES_PER_PAGE = 200;
export const EPISODES_PER_PAGE = 50;

export const pagePath = (first: string, number: number) =>
  number === 1 ? first : `${first.replace(/\/?$/, "/")}page/${number}/`;

/** The count is remembered, so the selection must be of a tag or a show that exists. */
export function pageCount(edition: Edition, selection: Selection, perPage: number): number {
  const total = edition.remember(`count ${JSON.stringify(selection)}`, () => edition.catalog.count(selection));
  return Math.max(1, Math.ceil(total / perPage));
}

/** One page of a list, or nothing when the list has no such page. */
export function paginate(edition: Edition, first: string, selection: Selection, perPage: number, number: number) {
  const pages = pageCount(edition, selection, perPage);
  if (number > pages) return undefined;
  const link = (to: number) => (to >= 1 && to <= pages ? edition.href(pagePath(first, to)) : null);
  return () => ({
    entries: edition.catalog
      .list({ ...selection, limit: perPage, offset: (number - 1) * perPage })
      .map((entry) => entryView(edition, entry)),
    pagination: { number, pages, newer: link(number - 1), older: link(number + 1) },
  });
}
