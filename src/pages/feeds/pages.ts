import type { FeedFormat, Listing } from "../../content/entry.js";
import { encodeUrl } from "../../content/file-names.js";
import type { CatalogEntry, Selection } from "../../db/catalog.js";
import { atom } from "../../feeds/atom.js";
import { jsonFeed } from "../../feeds/json.js";
import type { Feed, FeedItem } from "../../feeds/model.js";
import { podcastRss, showGuid } from "../../feeds/podcast.js";
import { rss } from "../../feeds/rss.js";
import { escapeHtml } from "../../support/text.js";
import { encodePath } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { bodyOf, imageUrl, urlFor } from "../entries/body.js";
import { showFeedPath } from "../entries/page.js";
import { labelOf } from "../entries/view.js";
import { tagsOf } from "../lists/tags.js";
import type { Found, Reply } from "../reply.js";
import { homeAt, homesOf } from "../translations.js";

const RSS = "application/rss+xml";
const FORMATS = {
  rss: [rss, RSS],
  atom: [atom, "application/atom+xml"],
  json: [jsonFeed, "application/feed+json"],
} as const;

/** Under each home page. */
export const SITE_FEEDS = new Map<string, FeedFormat>([
  ["feed.xml", "rss"],
  ["atom.xml", "atom"],
  ["feed.json", "json"],
]);

/** Some engines' feeds hold pages too, and every item needs a date. */
const UNDATED = "1970-01-01T00:00:00Z";

const feedReply = (type: string, body: string): Reply => ({
  is: "body",
  status: 200,
  type: `${type}; charset=utf-8`,
  body,
  isFeed: true,
});

/** A reader that trusts a hub polls seldom, and nothing pings it for an export or a preview. */
const hubOf = ({ settings, isStatic, isPreview }: Edition) => (isStatic || isPreview ? undefined : settings.feed.hub);

function firstAddress(edition: Edition, { firstSite, firstUrl }: CatalogEntry): string {
  return (firstSite ?? edition.origin + edition.siteBase) + encodePath(firstUrl);
}

function encodedImageUrl(edition: Edition, entry: CatalogEntry): string | null {
  const url = imageUrl(edition, entry);
  return url && encodeUrl(url);
}

/** An entry's id in the feed at this address. */
export function feedIdOf(edition: Edition, entry: CatalogEntry, path?: string): string {
  return (
    entry.listings?.find(({ url }) => url === path)?.id ??
    entry.guid ??
    (edition.settings.feed.guid === "url" ? firstAddress(edition, entry) : `urn:uuid:${entry.identity}`)
  );
}

function itemOf(edition: Edition, entry: CatalogEntry, path?: string, isWhole = true): FeedItem {
  return {
    id: feedIdOf(edition, entry, path),
    url: edition.absolute(entry.url),
    title: entry.title,
    label: labelOf(entry),
    summary: entry.description ?? entry.summary,
    html: isWhole ? bodyOf(edition, entry, "feed") : `<p>${escapeHtml(entry.description ?? entry.summary)}</p>`,
    published: entry.date?.iso ?? UNDATED,
    updated: entry.updated?.iso ?? null,
    authors: entry.authors,
    tags: entry.tags.map(({ name }) => name),
    image: encodedImageUrl(edition, entry),
  };
}

/** Past `[feed] limit`, which only another engine's feeds go, an item has its summary alone. */
function feedOf(edition: Edition, page: string, path: string, selection: Selection): Feed {
  const { title, description, author, feed, feedFrom } = edition.settings;
  const entries = edition.catalog.list({ limit: feed.limit, from: feedFrom, ...selection });
  const items = entries.map((entry, at) => itemOf(edition, entry, path, at < feed.limit));
  const language = homeAt(edition, page)?.language ?? edition.settings.language;
  return {
    title,
    description,
    language,
    author,
    items,
    siteUrl: edition.absolute(page),
    feedUrl: edition.absolute(path),
    hub: hubOf(edition),
  };
}

export function siteFeed(edition: Edition, home: string, name: string): Found | undefined {
  const format = SITE_FEEDS.get(name);
  if (!format || !homeAt(edition, home)) return undefined;
  const [write, type] = FORMATS[format];
  return () => feedReply(type, write(feedOf(edition, home, home + name, { kind: "post", home })));
}

/** Another engine's feed, with as many items as it had: one that it had dropped would show as new. */
export function listedFeed(edition: Edition, { url, title, limit = -1 }: Listing, format: FeedFormat): Found {
  const [write, type] = FORMATS[format];
  return () => {
    const home = homesOf(edition).findLast(({ path }) => url.startsWith(path))?.path ?? "/";
    const feed = feedOf(edition, home, url, { listing: url, limit });
    return feedReply(type, write(title ? { ...feed, title: `${feed.title}: ${title}` } : feed));
  };
}

export function tagFeed(edition: Edition, slug: string): Found | undefined {
  const tag = tagsOf(edition).get(slug);
  if (!tag) return undefined;
  return () => {
    const feed = feedOf(edition, `/tags/${slug}/`, `/tags/${slug}/feed.xml`, { kind: "post", tag: slug });
    return feedReply(RSS, rss({ ...feed, title: `${feed.title}: ${tag.name}` }));
  };
}

/** Every episode, as podcast apps take the feed for the whole catalogue. */
export function showFeed(edition: Edition, entry: CatalogEntry): Found | undefined {
  const { show } = entry;
  if (!show) return undefined;
  return () => {
    const items = edition.catalog.list({ kind: "episode", showName: entry.showName ?? "" }).flatMap((member) => {
      const { episode } = member;
      const absolute = (written: string | null) => written && encodeUrl(urlFor(edition, member, written, "feed"));
      // Its audio is missing, and podcast apps do not ask twice.
      if (!episode?.length) return [];
      const urls = {
        audio: absolute(episode.audio) ?? "",
        transcript: absolute(episode.transcript),
        chapters: absolute(episode.chapters),
      };
      return { ...itemOf(edition, member), episode: { ...episode, ...urls } };
    });
    const xml = podcastRss({
      title: labelOf(entry),
      description: entry.description ?? entry.summary,
      language: show.language ?? edition.settings.language,
      author: entry.authors.join(", ") || edition.settings.author,
      siteUrl: edition.absolute(entry.url),
      feedUrl: edition.absolute(showFeedPath(entry)),
      hub: hubOf(edition),
      image: encodedImageUrl(edition, entry),
      guid: entry.guid ?? showGuid(`${firstAddress(edition, entry).replace(/\/$/, "")}/feed.xml`),
      show,
      items,
    });
    return feedReply(RSS, xml);
  };
}
