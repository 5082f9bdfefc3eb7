import { lookup } from "mime-types";
import type { Episode, Show } from "../content/entry.js";
import { uuidV5 } from "../support/hash.js";
import { shorten } from "../support/text.js";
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

export function audioType({ type, audio }: Episode): string {
  const [path] = splitSuffix(audio);
  return type ?? (/\.m4[ab]$/i.test(path) ? "audio/x-m4a" : lookup(path) || "audio/mpeg");
}

export function podcastRss(feed: PodcastFeed): string {
  const { show } = feed;
  const xml = feedsmith().generateRssFeed({
    ...rssChannel(feed),
    // Apple takes 4000 bytes at most.
    description: shorten(feed.description || feed.title, 1300),
    image: feed.image ? { url: feed.image, title: feed.title, link: feed.siteUrl } : undefined,
    itunes: {
      image: feed.image ?? undefined,
      categories: show.categories.map(([text = "", sub]) => ({ text, categories: sub ? [{ text: sub }] : [] })),
      explicit: show.explicit,
      author: feed.author || feed.title,
      type: show.serial ? "serial" : "episodic",
      owner: show.email ? { name: feed.author || feed.title, email: show.email } : undefined,
    },
    podcast: { guid: feed.guid, medium: "podcast", locked: { value: false, owner: show.email ?? undefined } },
    items: feed.items.map(({ episode, ...item }) => ({
      ...rssItem(item),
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
