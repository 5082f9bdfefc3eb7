import { directionOf } from "../../content/languages.js";
import { audioType } from "../../content/podcast/audio-types.js";
import { tagPath } from "../../content/routes.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { lazyFields } from "../../support/lazy.js";
import { formatSize } from "../../support/sizes.js";
import { shorten } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { tagsOf } from "../lists/tag-counts.js";
import { safe } from "../theme/templates.js";
import { bodyOf, excerptOf, imageUrl, type Placement, urlFor } from "./body.js";
import { coverOf } from "./cover.js";

const WORDS_A_MINUTE = 220;

/** What to call an entry: its title, or an untitled note's first words, or its date. */
export function labelOf(entry: CatalogEntry): string {
  return entry.title ?? (shorten(entry.description ?? entry.summary, 70) || entry.date?.iso.slice(0, 10) || entry.url);
}

/** The language of an entry's own text. */
export const languageOf = ({ settings }: Edition, entry: CatalogEntry) =>
  entry.lang ?? entry.language ?? settings.language;

export const directionIn = (edition: Edition, language: string) =>
  edition.remember(`direction of ${language}`, () => directionOf(language));

const withCostlyFields = lazyFields<[Edition, CatalogEntry, Placement]>()({
  tags: (edition: Edition, entry: CatalogEntry) =>
    entry.tags
      // A tag has no page if only unlisted entries have it.
      .filter(({ slug }) => !entry.unlisted || tagsOf(edition, entry.home).has(slug))
      .map(({ name, slug }) => ({ name, url: edition.href(tagPath(slug, entry.home)) })),
  image(edition: Edition, entry: CatalogEntry) {
    if (!entry.image) return entry.image;
    const picture = entry.links[entry.image]?.picture;
    const thumbnail = picture?.resizable
      ? edition.href(`/-/img/${picture.hash}-480.webp`)
      : urlFor(edition, entry, entry.image, "list");
    return { url: imageUrl(edition, entry), thumbnail };
  },
  cover: (edition: Edition, entry: CatalogEntry, placement: Placement) =>
    coverOf(edition, entry, placement === "page" ? "single" : "list"),
  html: (edition: Edition, entry: CatalogEntry, placement: Placement) => safe(bodyOf(edition, entry, placement)),
  excerpt(edition: Edition, entry: CatalogEntry) {
    const cut = excerptOf(edition, entry);
    return cut === null ? null : safe(cut);
  },
});

/** An entry as templates see it; docs/themes.md describes each field. */
export function entryView(edition: Edition, entry: CatalogEntry, placement: Placement = "list") {
  const { episode } = entry;
  const lang = languageOf(edition, entry);
  const url = (written: string | null) => written && urlFor(edition, entry, written, "list");
  const view = {
    kind: entry.kind,
    path: entry.path,
    url: edition.href(entry.url),
    title: entry.title,
    label: labelOf(entry),
    lang,
    dir: entry.dir ?? directionIn(edition, lang),
    date: entry.date?.iso ?? null,
    updated:
      entry.updated && entry.updated.iso.slice(0, 10) !== entry.date?.iso.slice(0, 10) ? entry.updated.iso : null,
    draft: entry.draft,
    unlisted: Boolean(entry.unlisted),
    scheduled: entry.opensAt > edition.now,
    authors: entry.authors,
    description: entry.description,
    summary: entry.description ?? entry.summary,
    words: entry.words,
    minutes: Math.max(1, Math.round(entry.words / WORDS_A_MINUTE)),
    meta: entry.meta,
    audio: episode && {
      url: url(episode.audio),
      type: audioType(episode),
      size: episode.length && formatSize(episode.length),
      duration: episode.duration && clock(episode.duration),
      transcript: url(episode.transcript),
      chapters: url(episode.chapters),
    },
  };
  return withCostlyFields(view, edition, entry, placement);
}

export type EntryView = ReturnType<typeof entryView>;

function clock(seconds: number): string {
  const hours = Math.floor(seconds / 3600);
  const minutes = Math.floor(seconds / 60) % 60;
  const pad = (number: number) => String(number).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${pad(minutes)}` : minutes}:${pad(seconds % 60)}`;
}
