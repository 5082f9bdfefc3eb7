import { sitePath } from "../../content/permalink.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { feedIdOf } from "../../pages/entries/addresses.js";
import { locationFor } from "../../pages/redirects.js";
import { find } from "../../pages/routes.js";
import { isExternal, withoutBase } from "../../support/urls.js";
import { type OldItem, parseFeed } from "./parse.js";
import type { OldSite } from "./site.js";

/** Matches files that belong to the old theme or host, and not to a post. */
const THEME_FILE =
  /\.(?:css|s[ac]ss|m?js|map|woff2?|[ot]tf|eot|webmanifest|xslt?|gz|br)$|(?:^|\/)(?:404(?:\.html|\/)|CNAME|_redirects|_headers|robots\.txt|sitemap[\w-]*\.xml|(?:index|search\w*|manifest|redirects)\.(?:json|\w+\.json)|search\.xml|browserconfig\.xml|(?:favicon|apple-touch-icon|android-chrome)[^/]*)$|^\/(?:theme|_astro)\//;

export interface Differences {
  lostAddresses: string[];
  changedIds: { feed: string; id: string; now: string | undefined }[];
  newlyPublic: CatalogEntry[];
  newFiles: string[];
  counts: { kept: number; redirected: number; ids: number; ofTheme: number };
}

/** Returns the path or external URL that a request for this path ends at, or undefined. */
export function destinationOf(edition: Edition, path: string): string | undefined {
  if (find(edition, path)) return path;
  const location = locationFor(edition, path);
  return location === undefined || isExternal(location) ? location : sitePath(withoutBase(location, edition.base));
}

export function entryOf(edition: Edition, old: OldSite, { link }: OldItem): CatalogEntry | undefined {
  const path = destinationOf(edition, old.find(link) ?? sitePath(withoutBase(sitePath(link), edition.base)));
  return path === undefined ? undefined : edition.catalog.entryNear(path);
}

function compareFeed(
  edition: Edition,
  old: OldSite,
  feed: string,
  items: OldItem[],
): { changed: Differences["changedIds"]; same: number } {
  const path = destinationOf(edition, feed) ?? "";
  const response = find(edition, path)?.respond(new URLSearchParams());
  // A feed that is a static file is unchanged.
  if (response?.is !== "body") return { changed: [], same: 0 };
  const ours = parseFeed(response.body.toString()) ?? [];
  const oldIds = new Set(items.map(({ id }) => id));
  const ids = new Set(ours.map(({ id }) => id));
  let same = 0;
  const changed = items.flatMap((item) => {
    const entry = ids.has(item.id) ? undefined : entryOf(edition, old, item);
    const now = ids.has(item.id) ? item.id : entry && feedIdOf(edition, entry, path);
    same += Number(now === item.id);
    // Some feeds include list pages, which have no ids here. An item whose page is lost is reported as a lost URL.
    return now === undefined || now === item.id || (entry?.kind === "page" && !ours.some(({ id }) => id === now))
      ? []
      : { feed, id: item.id, now };
  });
  // Subscribers received these posts under ids that the old feed no longer contains.
  const oldest = Math.min(...items.map(({ time }) => time));
  const unknown = ours.filter(
    ({ id, time }) =>
      time < oldest && id.startsWith("urn:uuid:") && !oldIds.has(id) && !changed.some(({ now }) => now === id),
  );
  return { changed: [...changed, ...unknown.map(({ link, id }) => ({ feed, id: `that of ${link}`, now: id }))], same };
}

/** Finds what would be lost, and what would become public, if this edition replaced the old site. */
export function compareWithOldSite(edition: Edition, old: OldSite): Differences {
  const counts = { kept: 0, redirected: 0, ids: 0, ofTheme: 0 };
  const lostAddresses = [...old.pages.keys(), ...old.feeds.keys(), ...old.files].sort().filter((path) => {
    const destination = destinationOf(edition, path);
    const outcome =
      destination === path
        ? "kept"
        : destination !== undefined
          ? "redirected"
          : THEME_FILE.test(path)
            ? "ofTheme"
            : undefined;
    if (outcome) counts[outcome] += 1;
    return !outcome;
  });
  const changedIds = new Map<string, Differences["changedIds"][number]>();
  for (const [feed, items] of old.feeds) {
    const { changed, same } = compareFeed(edition, old, feed, items);
    counts.ids += same;
    for (const change of changed) if (!changedIds.has(change.id)) changedIds.set(change.id, change);
  }
  const wasThere = ({ url, aliases }: CatalogEntry) => [url, ...aliases].some(old.has);
  const reached = new Set([...old.pages.keys()].map((path) => destinationOf(edition, path)));
  const newlyPublic = edition.catalog.all().filter((entry) => !wasThere(entry) && !reached.has(entry.url));
  const downloads = edition.catalog.downloads();
  const known = new Set(
    downloads.flatMap(({ url, path }) =>
      old.files.has(url) || old.feeds.has(url) || old.has(url) || THEME_FILE.test(url) ? path : [],
    ),
  );
  const newFiles = [...new Set(downloads.map(({ path }) => path))].filter((path) => !known.has(path));
  return { lostAddresses, changedIds: [...changedIds.values()], newlyPublic, newFiles, counts };
}
