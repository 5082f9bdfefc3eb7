import { lookup } from "mime-types";
import type { Episode, Show } from "../content/entry.js";
import { audioType } from "../content/podcast/audio-types.js";
import { MAX_DESCRIPTION_BYTES, MAX_NAME_LENGTH } from "../content/podcast/shared-fields.js";
import { uuidV5 } from "../support/hash.js";
import { escapeHtml, shorten } from "../support/text.js";
import { splitSuffix } from "../support/urls.js";
import { feedsmith, wellFormed } from "./feedsmith.js";
import type { Feed, FeedItem } from "./model.js";
import { rssChannel, rssItem } from "./rss.js";

export interface PodcastFeed extends Feed {
  show: Show;
  image: string | null;
  guid: string;
  /** With absolute URLs. */
  items: (FeedItem & { episode: Episode })[];
}

/** Podcasting 2.0: a show's guid is the UUID of its first feed URL, less the scheme, in this namespace. */
export function showGuid(firstFeedUrl: string): string {
  return uuidV5("ead4c236-bf58-58c6-a2c6-a6b28d128cb6", firstFeedUrl.replace(/^\w+:\/\//, ""));
}

const asName = (text: string) => (text.length > MAX_NAME_LENGTH ? shorten(text, MAX_NAME_LENGTH - 1) : text);

/** As much of a text as Apple takes, once `write` has made it ready for the feed. */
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

export function podcastRss(feed: PodcastFeed): string {
  const { show } = feed;
  const [title, author] = [asName(feed.title), asName(feed.author || feed.title)];
  const xml = feedsmith().generateRssFeed({
    ...rssChannel(feed),
    title,
    description: asDescription(feed.description || feed.title),
    image: feed.image ? { url: feed.image, title, link: feed.siteUrl } : undefined,
    itunes: {
      image: feed.image ?? undefined,
      categories: show.categories.map(([text = "", sub]) => ({ text, categories: sub ? [{ text: sub }] : [] })),
      explicit: show.explicit,
      author,
      type: show.serial ? "serial" : "episodic",
      owner: show.email ? { name: author, email: show.email } : undefined,
    },
    podcast: { guid: feed.guid, medium: "podcast", locked: { value: false, owner: show.email ?? undefined } },
    items: feed.items.map(({ episode, ...item }) => ({
      ...rssItem(item),
      title: asName(item.label),
      description: asDescription(item.summary, escapeHtml),
      enclosures: [{ url: episode.audio, length: episode.length ?? 0, type: audioType(episode) }],
      itunes: {
        duration: episode.duration ?? undefined,
        image: item.image ?? undefined,
        explicit: episode.explicit ?? undefined,
        episode: episode.number ?? undefined,
        season: episode.season ?? undefined,
        episodeType: episode.episodeType ?? undefined,
      },
      podcast: {
        transcripts: episode.transcript
          ? [{ url: episode.transcript, type: lookup(splitSuffix(episode.transcript)[0]) || "text/html" }]
          : [],
        chapters: episode.chapters ? { url: episode.chapters, type: "application/json+chapters" } : undefined,
      },
    })),
  });
  // feedsmith writes yes and no, where Apple asks for true and false.
  return wellFormed(xml.replace(/(?<=<itunes:explicit>)(?:yes|no)/g, (word) => String(word === "yes")));
}
