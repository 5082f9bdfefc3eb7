import { clock } from "../../content/podcast/clock.js";
import type { EpisodeTexts } from "../../content/podcast/episode-texts.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { urlFor } from "./body.js";

function textsOf(edition: Edition, entry: CatalogEntry): EpisodeTexts {
  return entry.episode ? JSON.parse(edition.catalog.episodeTexts(entry.document) ?? "{}") : {};
}

/** A media fragment makes a browser play the recording from that moment, with no script. */
function momentsIn(edition: Edition, entry: CatalogEntry) {
  const audio = urlFor(edition, entry, entry.episode?.audio ?? "", "list").replace(/#.*/s, "");
  return (start: number | undefined) => {
    if (start === undefined) return { seconds: null, time: null, audio_url: null };
    const seconds = Math.floor(start);
    return { seconds, time: clock(seconds), audio_url: `${audio}#t=${seconds}` };
  };
}

export function chapterViews(edition: Edition, entry: CatalogEntry) {
  const { chapters = [] } = textsOf(edition, entry);
  const momentAt = momentsIn(edition, entry);
  return chapters.map(({ start, title, url = null }) => ({ ...momentAt(start), title, url }));
}

export function transcriptViews(edition: Edition, entry: CatalogEntry) {
  const { transcript = [] } = textsOf(edition, entry);
  const momentAt = momentsIn(edition, entry);
  return transcript.map(({ start, speaker = null, text }) => ({ ...momentAt(start), speaker, text }));
}
