/** The input of every feed format. All URLs are absolute. */
export interface Feed {
  title: string;
  description: string;
  language: string;
  author: string;
  siteUrl: string;
  feedUrl: string;
  /** The URL that the feed had before the site moved, if it has. */
  firstUrl?: string;
  /** Its WebSub hub. */
  hub?: string;
  items: FeedItem[];
}

export interface FeedItem {
  id: string;
  url: string;
  /** What a link post is about. */
  link?: string;
  title: string | null;
  /** The title, or an untitled note's first words. */
  label: string;
  summary: string;
  html: string;
  published: string;
  updated: string | null;
  authors: string[];
  tags: string[];
  image: string | null;
}

export const hubLinks = ({ hub }: Feed) => (hub ? [{ "@href": hub, "@rel": "hub" }] : []);

/** Uses the items' dates and not the clock, so that a feed's bytes change only when its content does. */
export function lastChange({ items }: Feed): Date {
  return new Date(
    items.reduce(
      (latest, item) => Math.max(latest, Date.parse(item.published), Date.parse(item.updated ?? item.published)),
      0,
    ),
  );
}
