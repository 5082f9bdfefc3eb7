import { lookup } from "mime-types";
import type { Episode, Show } from "../content/entry.js";
import { audioType } from "../content/podcast/audio-types.js";
import { MAX_DESCRIPTION_BYTES, MAX_NAME_LENGTH } from "../content/podcast/shared-fields.js";
import { uuidV5 } from "../support/hash.js";
import { escapeHtml, shorten } from "../support/text.js";
import { splitSuffix } from "../support/urls.js";
import type { Feed, FeedItem } from "./model.js";
import { rssChannel, rssDocument, rssItem } from "./rss.js";

export interface PodcastFeed extends Feed {
  show: Show;
  image: string | null;
  guid: string;
  hasMoved: boolean;
  /** With absolute URLs. */
  items: (FeedItem & { episode: Episode })[];
}

/** Podcasting 2.0: a show's guid is the UUID of its first feed URL, without the scheme, in this namespace. */
export function showGuid(firstFeedUrl: string): string {
  return uuidV5("ead4c236-bf58-58c6-a2c6-a6b28d128cb6", firstFeedUrl.replace(/^\w+:\/\//, ""));
}

const asName = (text: string) => (text.length > MAX_NAME_LENGTH ? shorten(text, MAX_NAME_LENGTH - 1) : text);

/** Shortens a text to Apple's limit, which applies after `write` has encoded it. */
function asDescription(text: string, write = (plain: string) => plain): string {
  let written = write(text);
  for (
    let length = Math.min(text.length, MAX_DESCRIPTION_BYTES);
    Buffer.byteLength(written) > MAX_DESCRIPTION_BYTES;
  ) {
    length = Math.floor(length * 0.95);
    written = write(shorten(text, length));
  }
  return written;
}

const NAMESPACES = {
  "@xmlns:itunes": "http://www.itunes.com/dtds/podcast-1.0.dtd",
  "@xmlns:podcast": "https://podcastindex.org/namespace/1.0",
};

const artwork = (url: string | null) => (url ? { "@href": url } : undefined);

function episodeItem({ episode, ...item }: PodcastFeed["items"][number]) {
  const { transcript, chapters } = episode;
  return {
    ...rssItem(item),
    title: asName(item.label),
    description: asDescription(item.summary, escapeHtml) || undefined,
    enclosure: { "@url": episode.audio, "@length": episode.length ?? 0, "@type": audioType(episode) },
    "itunes:duration": episode.duration ?? undefined,
    "itunes:image": artwork(item.image),
    "itunes:explicit": episode.explicit ?? undefined,
    "itunes:episode": episode.number ?? undefined,
    "itunes:season": episode.season ?? undefined,
    "itunes:episodeType": episode.episodeType ?? undefined,
    "podcast:transcript": transcript
      ? { "@url": transcript, "@type": lookup(splitSuffix(transcript)[0]) || "text/html" }
      : undefined,
    "podcast:chapters": chapters ? { "@url": chapters, "@type": "application/json+chapters" } : undefined,
  };
}

export function podcastRss(feed: PodcastFeed): string {
  const { show } = feed;
  const title = asName(feed.title);
  const author = asName(feed.author || feed.title);
  const channel = {
    ...rssChannel(feed),
    title,
    description: asDescription(feed.description || feed.title),
    image: feed.image ? { url: feed.image, title, link: feed.siteUrl } : undefined,
    "itunes:image": artwork(feed.image),
    "itunes:category": show.categories.map(([name, subcategory]) => ({
      "@text": name,
      "itunes:category": subcategory ? { "@text": subcategory } : undefined,
    })),
    "itunes:explicit": show.explicit,
    "itunes:author": author,
    "itunes:type": show.serial ? "serial" : "episodic",
    // Apple looks for this in the feed at the new address.
    "itunes:new-feed-url": feed.hasMoved ? feed.feedUrl : undefined,
    "itunes:owner": show.email ? { "itunes:name": author, "itunes:email": show.email } : undefined,
    "podcast:locked": { "@owner": show.email ?? undefined, "#text": "no" },
    "podcast:guid": feed.guid,
    "podcast:medium": "podcast",
    item: feed.items.map(episodeItem),
  };
  return rssDocument(channel, NAMESPACES);
}
