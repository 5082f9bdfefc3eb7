import { tagSlug } from "../../content/slug.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { listedFeed } from "../feeds/pages.js";
import type { Found } from "../reply.js";
import { listPage } from "./pages.js";
import { LINES_PER_PAGE, pagePath, paginate } from "./pagination.js";

/** Another engine's list or feed at this address, as the newest entry in it describes it. */
export function listingAt({ catalog, settings }: Edition, url: string) {
  const [newest] = settings.foreign ? catalog.list({ listing: url, limit: 1 }) : [];
  return newest?.listings?.find((listing) => listing.url === url);
}

export function formerFeed(edition: Edition, url: string): Found | undefined {
  const listing = listingAt(edition, url);
  return listing && listing.format !== "html" ? listedFeed(edition, listing, listing.format) : undefined;
}

/** What a page lists under its text, or what stands at a list's old address. */
export function selectionAt(edition: Edition, url: string, page: CatalogEntry | undefined) {
  const listing = page?.kind === "post" ? undefined : listingAt(edition, url);
  if (listing?.format === "html") return { title: listing.title, selection: { listing: url } };
  const tag = page?.lists?.tag;
  return (
    page?.lists && {
      title: "",
      selection: tag === undefined ? { kind: "post" as const, home: page.home ?? "/" } : { tag: tagSlug(tag) },
    }
  );
}

export function formerList(edition: Edition, url: string, number: number): Found | undefined {
  if (!edition.settings.foreign) return undefined;
  const near = edition.catalog.entryNear(url);
  const page = near?.url === url ? near : undefined;
  const found = selectionAt(edition, url, page);
  const list = found && paginate(edition, url, found.selection, LINES_PER_PAGE, number);
  const facts = {
    isUnlisted: page?.unlisted,
    title: page?.title ?? (found?.title || edition.settings.title),
    path: pagePath(url, number),
    language: page?.language,
    home: page?.home,
  };
  return list && (() => listPage(edition, "listing.njk", facts, list()));
}
