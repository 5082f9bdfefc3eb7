import type { Addresses } from "../../content/addresses.js";
import { sitePath } from "../../content/permalink.js";
import { looseKey, tagPath } from "../../content/routes.js";
import { tagSlug } from "../../content/slug.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { feedIdOf } from "../../pages/entries/addresses.js";
import { tagsOf } from "../../pages/lists/term-counts.js";
import { homeOf, homesOf } from "../../pages/translations.js";
import { encodePath, isWebUrl } from "../../support/urls.js";
import { destinationOf } from "./compare.js";
import { publicPathsOf } from "./extensions.js";
import type { OldItem } from "./parse.js";
import type { OldSite } from "./site.js";

const TAG_LIST =
  /\/(?:tags?|categor(?:y|ies)|topics?|labels?)\/([^/]+?)(?:\.html|(\.(?:atom|rss|xml).*|\/(?:feed\/|\w+\.xml))|\/(?:page\/?\d+\/)?)?$/;
const ARCHIVE = /^\/(?:blog\/|posts\/)?(?:archives?(?:\/\d+)*|page\/?\d+|\d{4}(?:\/\d\d?){0,2})?(?:\/|\.html)?$/;

/** Returns Inkhook's equivalent of an old list or feed, if its URL clearly identifies it. */
function listFor(edition: Edition, path: string): string | undefined {
  const [, name, feed] = TAG_LIST.exec(path) ?? [];
  const slug = name ? tagSlug(name) : "";
  const home = [homeOf(edition, path), ...homesOf(edition)].find((one) => tagsOf(edition, one.path).has(slug));
  if (home) return tagPath(slug, home.path) + (feed ? "feed.xml" : "");
  return /^\/(?:blog\/)?(?:tags?|categor(?:y|ies))(?:\/|\.html)?$/.test(path)
    ? "/tags/"
    : ARCHIVE.test(path)
      ? "/archive/"
      : undefined;
}

/**
 * If every id is the same prefix plus its page's path, returns that prefix, which also gives the ids of older posts.
 */
function idStart(items: OldItem[], old: OldSite): string | undefined {
  const starts = new Set(
    items.map(({ id, link }) => {
      const path = encodePath(old.find(link) ?? "\0");
      return id.endsWith(path) && /^https?:/.test(id) ? id.slice(0, -path.length) : undefined;
    }),
  );
  return starts.size === 1 ? [...starts][0] : undefined;
}

/** Adds to `known` what the matched entries need to keep their old URLs, feed ids and heading ids. */
export function adoptAddresses(
  edition: Edition,
  old: OldSite,
  matches: Map<CatalogEntry, string>,
  formerIds: Map<CatalogEntry, Record<string, string>>,
  known: Addresses,
): Addresses {
  const matched = new Set(matches.values());
  const aboutEntries = [...old.feeds].filter(([, items]) =>
    items.some(({ link }) => matched.has(old.find(link) ?? "")),
  );
  const feeds = aboutEntries.sort(
    ([a, ofA], [b, ofB]) =>
      Number(TAG_LIST.test(a)) - Number(TAG_LIST.test(b)) || ofB.length - ofA.length || a.length - b.length,
  );
  const itemsAt = new Map<string | undefined, [feed: string, item: OldItem]>();
  for (const [feed, items] of feeds.toReversed())
    for (const item of items) itemsAt.set(old.find(item.link), [feed, item]);
  const [mainFeed = "", mainItems = []] = feeds[0] ?? [];
  const start = idStart(mainItems, old);
  const redirectsTo = new Map<string | undefined, string[]>();
  for (const [path, { redirect }] of old.pages) {
    const target = redirect && old.find(URL.parse(redirect, `http://old${encodePath(path)}`)?.pathname ?? "");
    if (target && target !== path && looseKey(target) !== looseKey(path))
      redirectsTo.set(target, [...(redirectsTo.get(target) ?? []), path]);
  }

  const publicPath = publicPathsOf(old);
  const entries = { ...known.entries };
  let lacksIds = false;
  for (const [entry, path] of [...matches].sort(([a], [b]) => (a.path < b.path ? -1 : 1))) {
    const [feed = mainFeed, item] = itemsAt.get(path) ?? [];
    const id = item?.id ?? (start !== undefined && entry.kind === "post" ? start + encodePath(path) : undefined);
    const ourId = feedIdOf(edition, entry, destinationOf(edition, feed));
    lacksIds ||= entry.kind === "post" && id === undefined && ourId.startsWith("urn:uuid:");
    const url = publicPath(path, item?.link);
    const headings = { ...formerIds.get(entry), ...entries[entry.path]?.headings };
    const aliases = (redirectsTo.get(path) ?? []).filter((from) => destinationOf(edition, from) !== entry.url);
    const kept = {
      ...((entry.isInDoubt || ![entry.url, `${entry.url}.html`].includes(path)) && { url: url.replaceAll("%", "%25") }),
      ...(id !== undefined && id !== ourId && { id }),
      ...(aliases.length > 0 && { aliases }),
      ...(Object.keys(headings).length > 0 && { headings }),
    };
    if (Object.keys(kept).length > 0) entries[entry.path] = { ...entries[entry.path], ...kept };
  }

  const isLost = (path: string) => !matched.has(path) && destinationOf(edition, path) === undefined;
  const lists = [...old.pages.keys(), ...old.feeds.keys()].filter(isLost).flatMap((path) => {
    const list = listFor(edition, path);
    return list && old.feeds.has(path) === list.endsWith(".xml") ? [[path, list]] : [];
  });
  const ownHost = URL.parse(edition.settings.url)?.host;
  const outbound = [...old.pages].flatMap(([path, { redirect = "" }]) =>
    isWebUrl(redirect) && URL.parse(redirect)?.host !== ownHost && isLost(path) ? [[path, redirect]] : [],
  );
  const redirects: Record<string, string> = { ...Object.fromEntries([...lists, ...outbound]), ...known.redirects };
  // A feed of all posts contains every item of the main feed, back to its own oldest item.
  const isOfAll = (items: OldItem[]) => {
    const links = new Set(items.map(({ link }) => sitePath(link)));
    const oldest = Math.min(...items.map(({ time }) => time));
    return mainItems.every(({ link, time }) => links.has(sitePath(link)) || time < oldest);
  };
  const lostFeeds = feeds.flatMap(([path, items]) => (isLost(path) && !redirects[path] && isOfAll(items) ? path : []));
  const times = mainItems.flatMap(
    ({ link }) => [...matches].find(([, path]) => path === old.find(link))?.[0].date?.time ?? [],
  );
  const feed_from =
    known.feed_from ?? (lacksIds && times.length > 0 ? new Date(Math.min(...times)).toISOString() : undefined);
  return { feeds: [...new Set([...known.feeds, ...lostFeeds])], ...(feed_from && { feed_from }), entries, redirects };
}
