import { LIST_PATHS } from "../../content/routes.js";
import { tagSlug } from "../../content/slug.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Selection } from "../../db/selection.js";
import type { Edition } from "../edition.js";
import { homeOf } from "../translations.js";
import { LINES_PER_PAGE, type ListKind } from "./list.js";

/** The list or feed that the blog's engine declares at this address, as the newest entry in it describes it. */
export function listingAt(edition: Edition, url: string) {
  const { catalog } = edition;
  if (!edition.remember("has listings", catalog.hasListings)) return undefined;
  const [newest] = catalog.list({ listing: url, limit: 1 });
  return newest?.listings?.find((listing) => listing.url === url);
}

/** Such a feed has as many items as it had under that engine. An item that it had dropped would show as new. */
export const engineFeeds: ListKind = {
  paths: (edition, home) => (home.path === "/" ? edition.catalog.listingUrls() : []),
  at({ edition, path, home }) {
    const listing = listingAt(edition, path);
    if (!listing || listing.format === "html") return undefined;
    return {
      path,
      home,
      title: listing.title || null,
      selection: { listing: path },
      feeds: [{ path, format: listing.format, limit: listing.limit ?? -1 }],
    };
  },
};

/** What a page lists below its text. */
function selectionOf({ lists, home = "/" }: CatalogEntry): Selection | undefined {
  return lists && (lists.tag === undefined ? { kind: "post", home } : { terms: { tags: tagSlug(lists.tag) }, home });
}

export const engineLists: ListKind = {
  paths: (edition, home) => (home.path === "/" ? edition.catalog.urlsOfListingPages() : []),
  at({ edition, path, home, entry }) {
    // Our search page replaces another engine's.
    if (path === LIST_PATHS.search) return undefined;
    const listing = entry?.kind === "post" ? undefined : listingAt(edition, path);
    const selection = listing ? { listing: path } : entry && selectionOf(entry);
    if (!selection) return undefined;
    return {
      path,
      home: entry ? homeOf(edition, entry.home ?? "/") : home,
      title: entry?.title ?? (listing?.title || edition.settings.title),
      selection,
      intro: entry,
      feeds: [],
      template: "listing.njk",
      perPage: LINES_PER_PAGE,
      isUnlisted: entry?.unlisted,
    };
  },
};
