import type { FeedFormat } from "../../content/entry.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Selection } from "../../db/selection.js";
import type { Edition } from "../edition.js";
import type { EntryView } from "../entries/view.js";
import type { Requested } from "../route.js";
import type { Home } from "../translations.js";

export interface ListFeed {
  path: string;
  format: FeedFormat | "podcast";
  /** The most items, or -1 for all. The default is `[feed] limit`. */
  limit?: number;
}

/** A selection of entries with an address. Its pages, feeds, subscribe page, sitemap line and export all come from it. */
export interface List {
  /** The address of its first page. */
  path: string;
  home: Home;
  /** Null for a home page, and for a feed of the whole site. */
  title: string | null;
  /** Which entries it has, and their order. */
  selection: Selection;
  /** How many entries that selects, if it is known already. */
  count?: number;
  /** Its pages show the pinned entries first. Its feeds never do. */
  showsPinned?: boolean;
  /** The author's own page at its address, which introduces it. */
  intro?: CatalogEntry;
  /** The first one is the feed that its page offers. */
  feeds: ListFeed[];
  /** Unset for a feed that has no page. */
  template?: string;
  /** Unset if one page shows all of it. */
  perPage?: number;
  /** An empty list stays out of the sitemap and the default menu. */
  isEmpty?: boolean;
  /** Asks search engines not to index it. */
  isUnlisted?: boolean;
  /** What its template gets besides `entries`, `pagination` and `intro`. */
  context?(entries: EntryView[]): object;
}

/** One family of lists, such as the tags. */
export interface ListKind {
  at(requested: Requested): List | undefined;
  /** The addresses of its lists in one language. */
  paths(edition: Edition, home: Home): string[];
  isInSitemap?: boolean;
}

/** The page size of a list that shows each entry on one line. */
export const LINES_PER_PAGE = 200;

export const pagePath = (first: string, number: number): string =>
  number === 1 ? first : `${first.replace(/\/?$/, "/")}page/${number}/`;

export const feedPath = (list: string): string => `${list.replace(/\/?$/, "/")}feed.xml`;

/** The subscribe page of the feeds in a folder. For example, `/tags/go/feed.xml` has `/-/feeds/tags/go/`. */
export const subscribePath = (feedOrFolder: string): string => `/-/feeds${feedOrFolder.replace(/[^/]+$/, "")}`;

/** The count is cached, so the selection must come from a list that exists. */
export const countOf = (edition: Edition, selection: Selection): number =>
  edition.remember(`count ${JSON.stringify(selection)}`, () => edition.catalog.count(selection));

export const pageCount = (edition: Edition, { selection, count, perPage }: List): number =>
  perPage ? Math.max(1, Math.ceil((count ?? countOf(edition, selection)) / perPage)) : 1;

/** Whether search engines are asked to leave it out. */
export const isUnindexed = ({ isUnlisted, intro }: List): boolean =>
  Boolean(isUnlisted || intro?.noindex || (intro?.isIntro && intro.unlisted));

/** The entries on one of a list's pages. */
export function entriesOnPage(edition: Edition, list: List, number: number): CatalogEntry[] {
  const { selection, perPage: limit = selection.limit ?? -1 } = list;
  const offset = (number - 1) * limit;
  const pinnedCount = list.showsPinned ? countOf(edition, { ...selection, isPinned: true }) : 0;
  if (pinnedCount === 0) return edition.catalog.list({ ...selection, limit, offset });
  const pinned = edition.catalog.list({ ...selection, isPinned: true, limit, offset });
  const rest = { limit: limit === -1 ? -1 : limit - pinned.length, offset: Math.max(0, offset - pinnedCount) };
  return [...pinned, ...edition.catalog.list({ ...selection, isPinned: false, ...rest })];
}

/** The lists that the site's own language always has exist in another language only if they have something to show. */
export const unlessEmptyTranslation = (list: List): List | undefined =>
  list.isEmpty && list.home.path !== "/" && !list.intro?.isIntro ? undefined : list;
