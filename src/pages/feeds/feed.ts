import { encodeUrl } from "../../content/file-names.js";
import { withEarlierUrls } from "../../content/settings/old-urls.js";
import { identityIn } from "../../content/settings/site-identity.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { atom } from "../../feeds/atom.js";
import { jsonFeed } from "../../feeds/json.js";
import type { Feed, FeedItem } from "../../feeds/model.js";
import { podcastRss, showGuid } from "../../feeds/podcast.js";
import { rss } from "../../feeds/rss.js";
import { escapeHtml } from "../../support/text.js";
import { encodePath } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { feedIdOf, firstAddress } from "../entries/addresses.js";
import { imageUrl, urlFor } from "../entries/body.js";
import { feedHtmlOf, labelOf } from "../entries/view.js";
import { allLists, findList, listInFolder } from "../lists/kinds.js";
import { feedPath, type List, type ListFeed } from "../lists/list.js";
import { oldAddresses } from "../old-addresses.js";
import type { SiteResponse } from "../response.js";
import type { Route } from "../route.js";

const RSS = "application/rss+xml";
const FORMATS = {
  rss: { write: rss, type: RSS },
  atom: { write: atom, type: "application/atom+xml" },
  json: { write: jsonFeed, type: "application/feed+json" },
};

/** Some engines' feeds have undated pages, and every item needs a date. */
const UNDATED = "1970-01-01T00:00:00Z";

/** Exports and previews name no hub: nothing pings it for them, and a feed reader that trusts a hub rarely polls. */
const hubOf = ({ settings, isStatic, isPreview }: Edition) => (isStatic || isPreview ? undefined : settings.feed.hub);

function encodedImageUrl(edition: Edition, entry: CatalogEntry): string | null {
  const url = imageUrl(edition, entry);
  return url && encodeUrl(url);
}

function itemOf(edition: Edition, entry: CatalogEntry, path?: string, isWhole = true): FeedItem {
  return {
    id: feedIdOf(edition, entry, path),
    url: edition.absolute(entry.url),
    link: entry.link,
    title: entry.title,
    label: labelOf(entry),
    summary: entry.description ?? entry.summary,
    html: isWhole ? feedHtmlOf(edition, entry) : `<p>${escapeHtml(entry.description ?? entry.summary)}</p>`,
    published: entry.date?.iso ?? UNDATED,
    updated: entry.updated?.iso ?? null,
    authors: entry.authors,
    tags: entry.tags.map(({ name }) => name),
    image: encodedImageUrl(edition, entry),
  };
}

/** A page's feed has the entries of that page that have a date, and always the newest of them. */
const selectionOfFeeds = ({ selection, template }: List) =>
  ({
    ...selection,
    order: selection.listing ? "newest, undated last" : "newest",
    isDated: template !== undefined,
  }) as const;

/** Past `[feed] limit`, which only another engine's feeds exceed, an item has only its summary. */
function feedOf(edition: Edition, list: List, { path, limit }: ListFeed): Feed {
  const { author, feed, feedFrom } = edition.settings;
  // After a start with a new --url, readers are served before the move is published.
  const { firstUrl } = withEarlierUrls(
    { ...edition.settings, url: edition.origin + edition.siteBase },
    edition.settings,
  );
  const { title, description } = identityIn(edition.settings, list.home.language);
  const entries = edition.catalog.list({ ...selectionOfFeeds(list), from: feedFrom, limit: limit ?? feed.limit });
  return {
    title: list.title === null ? title : `${title}: ${list.title}`,
    description: (list.intro?.isIntro && list.intro.description) || description,
    language: list.home.language,
    author,
    items: entries.map((entry, at) => itemOf(edition, entry, path, at < feed.limit)),
    siteUrl: edition.absolute(list.template ? list.path : list.home.path),
    feedUrl: edition.absolute(path),
    firstUrl: firstUrl && !edition.isPreview ? firstUrl + encodePath(path) : undefined,
    hub: hubOf(edition),
  };
}

function episodeItem(edition: Edition, entry: CatalogEntry) {
  const { episode } = entry;
  // An episode whose audio is missing is left out, because podcast apps do not retry a failed download.
  if (!episode?.length) return [];
  const absolute = (written: string | null) => written && encodeUrl(urlFor(edition, entry, written, "feed"));
  const urls = {
    audio: absolute(episode.audio) ?? "",
    transcript: absolute(episode.transcript),
    chapters: absolute(episode.chapters),
  };
  return { ...itemOf(edition, entry), episode: { ...episode, ...urls } };
}

function podcastOf(edition: Edition, { intro: entry, selection }: List, path: string): string {
  if (!entry?.show) throw new Error(`${path} does not belong to a show`);
  return podcastRss({
    title: labelOf(entry),
    description: entry.description ?? entry.summary,
    language: entry.show.language ?? entry.language ?? edition.settings.language,
    author: entry.authors.join(", ") || edition.settings.author,
    siteUrl: edition.absolute(entry.url),
    feedUrl: edition.absolute(path),
    hub: hubOf(edition),
    image: encodedImageUrl(edition, entry),
    guid: entry.guid ?? showGuid(feedPath(firstAddress(edition, entry))),
    hasMoved: !edition.isPreview && oldAddresses(edition).length > 0,
    show: entry.show,
    items: edition.catalog.list(selection).flatMap((episode) => episodeItem(edition, episode)),
  });
}

function renderFeed(edition: Edition, list: List, feed: ListFeed): SiteResponse {
  const format = feed.format === "podcast" ? undefined : FORMATS[feed.format];
  const body = format ? format.write(feedOf(edition, list, feed)) : podcastOf(edition, list, feed.path);
  return { is: "body", status: 200, type: `${format?.type ?? RSS}; charset=utf-8`, body, isFeed: true };
}

const listsWithFeeds = (edition: Edition) => allLists(edition).filter(({ feeds }) => feeds.length > 0);

/** The paths of the feeds whose lists have this entry. */
export function feedsWith(edition: Edition, { identity }: CatalogEntry): string[] {
  const lists = listsWithFeeds(edition).filter((list) =>
    edition.catalog.count({ ...selectionOfFeeds(list), identity }),
  );
  return [...new Set(lists.flatMap(({ feeds }) => feeds.map(({ path }) => path)))];
}

export const feedRoute: Route = {
  cost: "none",
  paths: (edition) => listsWithFeeds(edition).flatMap(({ feeds }) => feeds.map(({ path }) => path)),
  find(requested) {
    const { edition, path } = requested;
    const responderIn = (list: List | undefined) => {
      const feed = list?.feeds.find((one) => one.path === path);
      return list && feed && (() => renderFeed(edition, list, feed));
    };
    // A feed is either a list of its own, or a file in its list's folder.
    const folder = /^(.*\/)[^/]+\.(?:xml|json)$/s.exec(path)?.[1];
    return responderIn(findList(requested)) ?? (folder ? responderIn(listInFolder(edition, folder)) : undefined);
  },
};
