import { feedsmith, wellFormed } from "./feedsmith.js";
import { type Feed, hubLinks, lastChange } from "./model.js";

export function atom(feed: Feed): string {
  const xml = feedsmith().generateAtomFeed({
    id: feed.feedUrl,
    title: { value: feed.title },
    subtitle: { value: feed.description },
    updated: lastChange(feed),
    // RFC 4287, section 4.1.1: either the feed or every entry has an author.
    authors: [{ name: feed.author || feed.title }],
    links: [
      { href: feed.feedUrl, rel: "self", type: "application/atom+xml" },
      { href: feed.siteUrl, rel: "alternate", type: "text/html" },
      ...hubLinks(feed),
    ],
    entries: feed.items.map((item) => ({
      id: item.id,
      title: { value: item.label },
      published: new Date(item.published),
      updated: new Date(item.updated ?? item.published),
      authors: item.authors.map((name) => ({ name })),
      categories: item.tags.map((term) => ({ term })),
      links: [{ href: item.url, rel: "alternate", type: "text/html" }],
      summary: { value: item.summary },
      content: { value: item.html, type: "html" },
    })),
  });
  return wellFormed(xml);
}
