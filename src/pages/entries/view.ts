import { domainToUnicode } from "node:url";
import type { Term } from "../../content/entry.js";
import { directionOf } from "../../content/languages.js";
import { hostOf } from "../../content/page-options.js";
import { audioType } from "../../content/podcast/audio-types.js";
import { clock } from "../../content/podcast/clock.js";
import { sectionPath } from "../../content/sections.js";
import { taxonomiesOf, termPath } from "../../content/taxonomies.js";
import { allTermsOf } from "../../content/terms.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { lazyFields } from "../../support/lazy.js";
import { formatSize } from "../../support/sizes.js";
import { escapeHtml, shorten } from "../../support/text.js";
import { readableUrl } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { sectionTitle } from "../lists/names.js";
import { hasTerm } from "../lists/term-counts.js";
import { safe } from "../theme/templates.js";
import { feedIdOf } from "./addresses.js";
import { fillBody, fillExcerpt, imageUrl, type Placement, urlFor } from "./body.js";
import { coverOf } from "./cover.js";
import { chapterViews, transcriptViews } from "./episode-texts.js";
import { runShortcodes } from "./shortcodes.js";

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

/** An entry's body as HTML. `html` replaces what is stored. */
export function bodyOf(edition: Edition, entry: CatalogEntry, placement: Placement, html?: string): string {
  return runShortcodes(fillBody(edition, entry, placement, html), [edition, entry, placement], entryView);
}

/** The body for a feed reader, which would not show a link post's link otherwise. */
export function feedHtmlOf(edition: Edition, entry: CatalogEntry): string {
  const link = entry.link && `<p><a href="${escapeHtml(entry.link)}">${escapeHtml(readableUrl(entry.link))}</a></p>\n`;
  return (link ?? "") + bodyOf(edition, entry, "feed");
}

/** A term has no page if only hidden or unlisted entries have it. */
function termViews(edition: Edition, { home }: CatalogEntry, taxonomy: string, terms: Term[] = []) {
  return terms.map(({ name, slug }) => ({
    name,
    url: hasTerm(edition, taxonomy, slug, home ?? "/") ? edition.href(termPath(taxonomy, slug, home)) : null,
  }));
}

const withCostlyFields = lazyFields<[Edition, CatalogEntry, Placement]>()({
  tags: (edition: Edition, entry: CatalogEntry) =>
    termViews(edition, entry, "tags", entry.tags).filter(({ url }) => url),
  terms(edition: Edition, entry: CatalogEntry) {
    const all = new Map(Object.entries(allTermsOf(entry)));
    const taxonomies = taxonomiesOf(edition.settings);
    return Object.fromEntries(taxonomies.map((name) => [name, termViews(edition, entry, name, all.get(name))]));
  },
  section(edition: Edition, { section: name, home = "/", unlisted }: CatalogEntry) {
    if (name === undefined) return null;
    return {
      name,
      title: sectionTitle(edition, name, home),
      url: edition.href(sectionPath(name, unlisted ? "/" : home)),
    };
  },
  feed_id: (edition: Edition, entry: CatalogEntry) => feedIdOf(edition, entry),
  feed_html: (edition: Edition, entry: CatalogEntry): string => feedHtmlOf(edition, entry),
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
  html: (edition: Edition, entry: CatalogEntry, placement: Placement): object =>
    safe(bodyOf(edition, entry, placement)),
  excerpt(edition: Edition, entry: CatalogEntry): object | null {
    const cut = fillExcerpt(edition, entry);
    return cut === null ? null : safe(runShortcodes(cut, [edition, entry, "list"], entryView));
  },
  chapters: (edition: Edition, entry: CatalogEntry) => chapterViews(edition, entry),
  transcript: (edition: Edition, entry: CatalogEntry) => transcriptViews(edition, entry),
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
    pinned: Boolean(entry.pinned),
    link: entry.link ? { url: entry.link, host: domainToUnicode(hostOf(entry.link)) || hostOf(entry.link) } : null,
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
