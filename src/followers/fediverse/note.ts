import { ownText } from "../../content/podcast/episode-texts.js";
import { playersAsLinks } from "../../content/render/media/players.js";
import { tagPath } from "../../content/routes.js";
import type { KnownEntry } from "../../db/announcements.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { bodyOf, languageOf } from "../../pages/entries/view.js";
import { actorId, objectId } from "../../pages/fediverse.js";
import { DAY } from "../../support/durations.js";
import { escapeHtml } from "../../support/text.js";
import { readableUrl } from "../../support/urls.js";
import { attachmentsOf } from "./attachments.js";
import { addresseesOf, PUBLIC } from "./documents.js";

/** An entry up to this length is sent in full, if it uses only HTML that Mastodon keeps. */
const MAX_FULL_TEXT_LENGTH = 1000;
const NOT_KEPT = /<(?!\/?(?:p|br|a|span|em|strong|b|i|del|code|pre|ul|ol|li|blockquote)[\s>])/;
const MAX_HASHTAGS = 5;

/** Without their signs, C, C# and C++ would be one hashtag. */
const hashtagOf = (name: string) =>
  `#${name
    .replace(/(?<=\p{L})#/gu, "Sharp")
    .replaceAll("++", "PlusPlus")
    .replace(/[^\p{L}\p{M}\p{N}_]/gu, "")}`;

/** Timelines sort by this time, and a date without a time would appear at midnight. */
function publishedAt({ now }: Edition, { date }: CatalogEntry, announcedAt?: number | null): number {
  const time = date?.time ?? 0;
  const hasTime = /T(?!00:00:00)/.test(date?.iso ?? "");
  return announcedAt && !hasTime && announcedAt - time < 2 * DAY ? announcedAt : Math.min(time, now);
}

/** Mastodon shows pictures only as attachments. A caption stays, as a paragraph. */
const withoutPictures = (html: string) =>
  html
    .replace(/<a [^<>]*><img [^<>]*><\/a>|<img [^<>]*>|<\/?figure>/g, "")
    .replace(/<(\/?)figcaption>/g, "<$1p>")
    .replace(/<p>(?:\s|<br>)*<\/p>/g, "")
    .trim();

const linkTo = (url: string) => `<a href="${escapeHtml(url)}">${escapeHtml(readableUrl(url))}</a>`;

/** Builds a Note, because Mastodon shows an Article poorly. A `summary` would become a content warning. */
export function noteDocument(edition: Edition, entry: CatalogEntry, known?: KnownEntry) {
  const url = edition.absolute(entry.url);
  const isShort = ownText(edition.catalog.text(entry.document)).length <= MAX_FULL_TEXT_LENGTH;
  const body = isShort ? withoutPictures(playersAsLinks(bodyOf(edition, entry, "feed"))) : "";
  const isWhole = isShort && !NOT_KEPT.test(body);
  const tag = entry.tags
    .map(({ name, slug }) => ({
      type: "Hashtag",
      name: hashtagOf(name),
      href: edition.absolute(tagPath(slug, entry.home)),
    }))
    .filter(({ name }, at, all) => /\p{L}/u.test(name) && all.findIndex((other) => other.name === name) === at)
    .slice(0, MAX_HASHTAGS);
  const paragraphs = (...all: (string | null | false)[]) =>
    all.flatMap((html) => (html ? `<p>${html}</p>` : [])).join("");
  const content =
    paragraphs(
      entry.title && `<strong>${escapeHtml(entry.title)}</strong>`,
      !isWhole && escapeHtml(entry.description ?? entry.summary),
    ) +
    (isWhole ? body : "") +
    paragraphs(
      entry.link !== undefined && linkTo(entry.link),
      linkTo(url),
      tag
        .map(({ name, href }) => `<a href="${escapeHtml(href)}" class="mention hashtag" rel="tag">${name}</a>`)
        .join(" "),
    );
  const iso = (time: number) => new Date(time).toISOString();
  return {
    id: objectId(edition, entry.identity),
    type: "Note",
    attributedTo: actorId(edition),
    url,
    ...addresseesOf(edition),
    published: iso(publishedAt(edition, entry, known?.announcedAt)),
    ...(known?.editedAt && { updated: iso(known.editedAt) }),
    content,
    contentMap: { [languageOf(edition, entry)]: content },
    tag,
    attachment: attachmentsOf(edition, entry, isShort || entry.title === null),
    // FEP-044f. Without a policy, Mastodon lets nobody quote it.
    interactionPolicy: { canQuote: { automaticApproval: [PUBLIC] } },
  };
}
