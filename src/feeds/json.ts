import type { Feed } from "./model.js";

/** JSON Feed 1.1. An untitled note has no title, as the format intends. */
export function jsonFeed(feed: Feed): string {
  return JSON.stringify({
    version: "https://jsonfeed.org/version/1.1",
    title: feed.title,
    description: feed.description || undefined,
    home_page_url: feed.siteUrl,
    feed_url: feed.feedUrl,
    hubs: feed.hub ? [{ type: "WebSub", url: feed.hub }] : undefined,
    language: feed.language,
    authors: feed.author ? [{ name: feed.author }] : undefined,
    items: feed.items.map((item) => ({
      id: item.id,
      url: item.url,
      external_url: item.link,
      title: item.title ?? undefined,
      summary: item.summary || undefined,
      content_html: item.html,
      image: item.image ?? undefined,
      date_published: item.published,
      date_modified: item.updated ?? undefined,
      authors: item.authors.length > 0 ? item.authors.map((name) => ({ name })) : undefined,
      tags: item.tags,
    })),
  });
}
