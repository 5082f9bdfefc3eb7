import { encodeUrl } from "../../content/file-names.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { atom } from "../../feeds/atom.js";
import { jsonFeed } from "../../feeds/json.js";
import type { Feed, FeedItem } from "../../feeds/model.js";
import { podcastRss, showGuid } from "../../feeds/podcast.js";
import { rss } from "../../feeds/rss.js";
import { encodePath } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { bodyOf, imageUrl, urlFor } from "../entries/body.js";
import { showFeedPath } from "../entries/page.js";
import { labelOf } from "../entries/view.js";
import { tagsOf } from "../lists/pages.js";
import type { Found, Reply } from "../reply.js";

const RSS = "application/rss+xml";
const FORMATS = {
  "/feed.xml": [rss, RSS],
  "/atom.xml": [atom, "application/atom+xml"],
  "/feed.json": [jsonFeed, "application/feed+json"],
} as const;

export const SITE_FEEDS = Object.keys(FORMATS);

const feedReply = (type: string, body: string): Reply => ({
  is: "body",
  status: 200,
  type: `${type}; charset=utf-8`,
  body,
  isFeed: true,
});

function firstAddress(edition: Edition, { firstSite, firstUrl }: CatalogEntry): string {
  return (firstSite ?? edition.origin + edition.siteBase) + encodePath(firstUrl);
}

function encodedImageUrl(edition: Edition, entry: CatalogEntry): string | null {
  const url = imageUrl(edition, entry);
  return url && encodeUrl(url);
}

function itemOf(edition: Edition, entry: CatalogEntry): FeedItem {
  return {
    id:
      entry.guid ??
      (edition.settings.feed.guid === "url" ? firstAddress(edition, entry) : `urn:uuid:${entry.identity}`),
    url: edition.absolute(entry.url),
    title: entry.title,
    label: labelOf(entry),
    summary: entry.description ?? entry.summary,
    html: bodyOf(edition, entry, "feed"),
    published: entry.date?.iso ?? "",
    updated: entry.updated?.iso ?? null,
    authors: entry.authors,
    tags: entry.tags.map(({ name }) => name),
    image: encodedImageUrl(edition, entry),
  };
}

function feedOf(edition: Edition, page: string, path: string, tag?: string): Feed {
  const { title, description, language, author, feed } = edition.settings;
  const items = edition.catalog.list({ kind: "post", tag, limit: feed.limit }).map((entry) => itemOf(edition, entry));
  return {
    title,
    description,
    language,
    author,
    items,
    siteUrl: edition.absolute(page),
    feedUrl: edition.absolute(path),
  };
}

export function siteFeed(edition: Edition, path: string): Found | undefined {
  if (!SITE_FEEDS.includes(path)) return undefined;
  const [write, type] = FORMATS[path as keyof typeof FORMATS];
  return () => feedReply(type, write(feedOf(edition, "/", path)));
}

export function tagFeed(edition: Edition, slug: string): Found | undefined {
  const tag = tagsOf(edition).get(slug);
  if (!tag) return undefined;
  return () => {
    const feed = feedOf(edition, `/tags/${slug}/`, `/tags/${slug}/feed.xml`, slug);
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
      image: encodedImageUrl(edition, entry),
      guid: entry.guid ?? showGuid(`${firstAddress(edition, entry).replace(/\/$/, "")}/feed.xml`),
      show,
      items,
    });
    return feedReply(RSS, xml);
  };
}
