import { lookup } from "mime-types";
import { encodeUrl } from "../../content/file-names.js";
import { audioType } from "../../content/podcast/audio-types.js";
import type { KnownEntry } from "../../db/announcements.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { bodyOf, imageUrl, urlFor } from "../../pages/entries/body.js";
import { readCoverFields } from "../../pages/entries/cover.js";
import { languageOf } from "../../pages/entries/view.js";
import { actorId, objectId } from "../../pages/fediverse.js";
import { DAY } from "../../support/durations.js";
import { escapeHtml } from "../../support/text.js";
import { isExternal, readableUrl, splitSuffix } from "../../support/urls.js";

export const CONTEXT = "https://www.w3.org/ns/activitystreams";
export const PUBLIC = `${CONTEXT}#Public`;
/** An entry that is no longer than this, and has only what Mastodon keeps, is sent whole. */
const MOST_WHOLE = 1000;
const NOT_KEPT = /<(?!\/?(?:p|br|a|span|em|strong|b|i|del|code|pre|ul|ol|li|blockquote)[\s>])/;
const MOST_HASHTAGS = 5;

export const withContext = (document: object) => ({
  "@context": [
    CONTEXT,
    "https://w3id.org/security/v1",
    {
      Hashtag: "as:Hashtag",
      manuallyApprovesFollowers: "as:manuallyApprovesFollowers",
      discoverable: "http://joinmastodon.org/ns#discoverable",
    },
  ],
  ...document,
});

export const keyIdOf = (edition: Edition): string => `${actorId(edition)}#main-key`;
const audienceOf = (edition: Edition) => ({ to: [PUBLIC], cc: [edition.absolute("/-/followers")] });
const imageOf = (url: string) => ({ type: "Image", mediaType: lookup(splitSuffix(url)[0]) || "image/jpeg", url });

function pictureOf(edition: Edition): string {
  const { fediverse, image } = edition.settings;
  const written =
    fediverse?.picture || (edition.catalog.fileAt("/favicon.png") ? "favicon.png" : image) || "-/avatar.png";
  return isExternal(written) ? encodeUrl(written) : edition.absolute(`/${written.replace(/^\/|^public\//, "")}`);
}

export function actorDocument(edition: Edition, publicKeyPem: string) {
  const { title, description, fediverse } = edition.settings;
  const [id, inbox] = [actorId(edition), edition.absolute("/-/inbox")];
  return {
    ...{ id, type: "Person", preferredUsername: fediverse?.handle, name: title, url: edition.absolute("/") },
    summary: description && `<p>${escapeHtml(description)}</p>`,
    icon: imageOf(pictureOf(edition)),
    ...{ inbox, outbox: edition.absolute("/-/outbox"), followers: edition.absolute("/-/followers") },
    ...{ following: edition.absolute("/-/following"), endpoints: { sharedInbox: inbox }, discoverable: true },
    manuallyApprovesFollowers: false,
    publicKey: { id: keyIdOf(edition), owner: id, publicKeyPem },
  };
}

/** Without their signs, C, C# and C++ would be one hashtag. */
const hashtagOf = (name: string) =>
  `#${name
    .replace(/(?<=\p{L})#/gu, "Sharp")
    .replaceAll("++", "PlusPlus")
    .replace(/[^\p{L}\p{M}\p{N}_]/gu, "")}`;

/** Timelines sort by it, and a date with no time is midnight. */
function publishedAt({ now }: Edition, { date }: CatalogEntry, announcedAt?: number | null): number {
  const time = date?.time ?? 0;
  const hasTime = /T(?!00:00:00)/.test(date?.iso ?? "");
  return announcedAt && !hasTime && announcedAt - time < 2 * DAY ? announcedAt : Math.min(time, now);
}

/** A Note, as Mastodon shows an Article only as best it can. A `summary` would hide it behind a content warning. */
export function noteDocument(edition: Edition, entry: CatalogEntry, known?: KnownEntry) {
  const [url, body, image] = [edition.absolute(entry.url), bodyOf(edition, entry, "feed"), imageUrl(edition, entry)];
  const isWhole = edition.catalog.text(entry.document).length <= MOST_WHOLE && !NOT_KEPT.test(body);
  const tag = entry.tags
    .map(({ name, slug }) => ({
      type: "Hashtag",
      name: hashtagOf(name),
      href: edition.absolute(`/tags/${slug}/`),
    }))
    .filter(({ name }, at, all) => /\p{L}/u.test(name) && all.findIndex((other) => other.name === name) === at)
    .slice(0, MOST_HASHTAGS);
  const paragraphs = (...all: (string | null | false)[]) =>
    all.flatMap((html) => (html ? `<p>${html}</p>` : [])).join("");
  const content =
    paragraphs(
      entry.title && `<strong>${escapeHtml(entry.title)}</strong>`,
      !isWhole && escapeHtml(entry.description ?? entry.summary),
    ) +
    (isWhole ? body.trim() : "") +
    paragraphs(
      `<a href="${escapeHtml(url)}">${escapeHtml(readableUrl(url))}</a>`,
      tag
        .map(({ name, href }) => `<a href="${escapeHtml(href)}" class="mention hashtag" rel="tag">${name}</a>`)
        .join(" "),
    );
  const { episode } = entry;
  const audio = episode && {
    type: "Audio",
    mediaType: audioType(episode),
    url: encodeUrl(urlFor(edition, entry, episode.audio, "feed")),
  };
  const iso = (time: number) => new Date(time).toISOString();
  return {
    ...{
      id: objectId(edition, entry.identity),
      type: "Note",
      attributedTo: actorId(edition),
      url,
      ...audienceOf(edition),
    },
    published: iso(publishedAt(edition, entry, known?.announcedAt)),
    ...(known?.editedAt && { updated: iso(known.editedAt) }),
    ...{ content, contentMap: { [languageOf(edition, entry)]: content }, tag },
    attachment: audio
      ? [audio]
      : image
        ? [{ ...imageOf(encodeUrl(image)), name: readCoverFields(entry).alt || undefined }]
        : [],
  };
}

/** `name` makes its id differ from those of the object's other activities. */
export const activityOf = (
  edition: Edition,
  type: string,
  object: { id: string; published?: string },
  name: string,
) => ({
  ...{ id: `${object.id}#${name}`, type, actor: actorId(edition), ...audienceOf(edition), object },
  ...(type === "Create" && { published: object.published }),
});

export const tombstoneOf = (edition: Edition, entry: string) => ({ id: objectId(edition, entry), type: "Tombstone" });
