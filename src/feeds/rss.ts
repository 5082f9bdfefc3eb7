import { escapeHtml } from "../support/text.js";
import { feedsmith, wellFormed } from "./feedsmith.js";
import { type Feed, type FeedItem, hubLinks, lastChange } from "./model.js";

export function rssChannel(feed: Feed) {
  return {
    title: feed.title,
    link: feed.siteUrl,
    description: feed.description || feed.title,
    language: feed.language,
    lastBuildDate: feed.items.length > 0 ? lastChange(feed) : undefined,
    atom: { links: [{ href: feed.feedUrl, rel: "self", type: "application/rss+xml" }, ...hubLinks(feed)] },
  };
}

export function rssItem(item: FeedItem) {
  return {
    title: item.label,
    link: item.url,
    // Readers take a description for HTML.
    description: escapeHtml(item.summary),
    guid: { value: item.id, isPermaLink: false },
    pubDate: new Date(item.published),
    categories: item.tags.map((name) => ({ name })),
    content: { encoded: item.html },
    // RSS's own <author> has to be an email address.
    dc: { creators: item.authors },
  };
}

export function rss(feed: Feed): string {
  return wellFormed(feedsmith().generateRssFeed({ ...rssChannel(feed), items: feed.items.map(rssItem) }));
}
