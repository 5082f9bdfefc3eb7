import { escapeHtml } from "../support/text.js";
import { type Feed, type FeedItem, hubLinks, lastChange } from "./model.js";
import { xmlDocument } from "./xml.js";

const NAMESPACES = {
  "@xmlns:atom": "http://www.w3.org/2005/Atom",
  "@xmlns:dc": "http://purl.org/dc/elements/1.1/",
  "@xmlns:content": "http://purl.org/rss/1.0/modules/content/",
};

export function rssChannel(feed: Feed) {
  return {
    title: feed.title,
    link: feed.siteUrl,
    description: feed.description || feed.title,
    language: feed.language,
    lastBuildDate: feed.items.length > 0 ? lastChange(feed).toUTCString() : undefined,
    "atom:link": [{ "@href": feed.feedUrl, "@rel": "self", "@type": "application/rss+xml" }, ...hubLinks(feed)],
  };
}

export function rssItem(item: FeedItem) {
  return {
    title: item.label,
    link: item.url,
    // Feed readers treat a description as HTML.
    description: escapeHtml(item.summary) || undefined,
    category: item.tags,
    guid: { "@isPermaLink": "false", "#text": item.id },
    pubDate: new Date(item.published).toUTCString(),
    // RSS's own <author> must be an email address.
    "dc:creator": item.authors,
    "content:encoded": item.html || undefined,
  };
}

export const rssDocument = (channel: object, namespaces: object = {}): string =>
  xmlDocument({ rss: { "@version": "2.0", ...NAMESPACES, ...namespaces, channel } });

export const rss = (feed: Feed): string => rssDocument({ ...rssChannel(feed), item: feed.items.map(rssItem) });
