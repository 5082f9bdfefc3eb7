import { type Feed, hubLinks, lastChange } from "./model.js";
import { xmlDocument } from "./xml.js";

const pageLink = (url: string) => ({ "@href": url, "@rel": "alternate", "@type": "text/html" });

export function atom(feed: Feed): string {
  return xmlDocument({
    feed: {
      "@xmlns": "http://www.w3.org/2005/Atom",
      // RFC 4287, section 4.1.1: either the feed or every entry has an author.
      author: { name: feed.author || feed.title },
      id: feed.firstUrl ?? feed.feedUrl,
      link: [
        { "@href": feed.feedUrl, "@rel": "self", "@type": "application/atom+xml" },
        pageLink(feed.siteUrl),
        ...hubLinks(feed),
      ],
      subtitle: feed.description || undefined,
      title: feed.title,
      updated: lastChange(feed).toISOString(),
      entry: feed.items.map((item) => ({
        author: item.authors.map((name) => ({ name })),
        category: item.tags.map((term) => ({ "@term": term })),
        content: { "@type": "html", "#text": item.html },
        id: item.id,
        link: [pageLink(item.url), ...(item.link ? [{ "@href": item.link, "@rel": "related" }] : [])],
        published: new Date(item.published).toISOString(),
        summary: item.summary || undefined,
        title: item.label,
        updated: new Date(item.updated ?? item.published).toISOString(),
      })),
    },
  });
}
