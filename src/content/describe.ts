import { type Moment, parseDate } from "./dates.js";
import type { Facts, Reference } from "./document.js";
import { isDraft } from "./draft.js";
import type { Entry, Tag } from "./entry.js";
import { readDate, readOptionalDate } from "./entry-dates.js";
import { ownUrlField, urlsOf } from "./entry-url.js";
import { checkFeedId } from "./feed-id.js";
import { asList, asText, createFieldReader, type FieldReader } from "./fields.js";
import { asFileOrUrl, IMAGE_KEYS } from "./file-names.js";
import type { Value } from "./front-matter/field.js";
import type { Place } from "./layout.js";
import { readEpisode } from "./podcast/episode.js";
import { checkSharedFields } from "./podcast/shared-fields.js";
import { readShow } from "./podcast/show.js";
import { error, type Finding, isError, warning } from "./problems.js";
import { isEngineRoute, listRouteAt } from "./routes.js";
import type { EntrySettings } from "./settings/schema.js";
import { tagSlug } from "./slug.js";

export interface Description {
  /** Null when the file has an error, or is no entry after all. */
  entry: Entry | null;
  /** The body's references and the front matter's. */
  references: Reference[];
  /** The line that sets its URL. */
  urlLine: number;
  findings: Finding[];
}

export interface Source {
  path: string;
  place: Place;
  facts: Facts;
  /** When the file first appeared, in ISO 8601: the date of a post that has no other. */
  firstSeen: string;
}

export function describe({ path, place, facts, firstSeen }: Source, settings: EntrySettings): Description {
  const findings = [...facts.findings];
  const fields = createFieldReader(facts.fields);
  const ownUrl = ownUrlField(fields);
  const nothing = { entry: null, references: [], urlLine: ownUrl?.line ?? fields.first("slug")?.line ?? 1, findings };
  if (!facts.isEntry) return nothing;

  const { timezone } = settings;
  const written = readDate(fields, [place.inner, asText(ownUrl?.value) ?? ""], timezone, findings);
  const kind = place.kind ?? (written ? "post" : "page");
  const date = written ?? (kind === "post" || kind === "episode" ? parseDate(firstSeen, timezone) : null);
  const draft = isDraft(fields, kind === "post", findings) || place.inDrafts;
  const categories = kind === "show" ? [] : readLabels(fields.all("categories", "category"), path);
  const { url, aliases } = urlsOf({ place, kind, fields, title: facts.title, date, categories }, settings);
  const image = readImage(fields);

  if (isEngineRoute(url) || (listRouteAt(url) && kind !== "page")) {
    findings.push(
      error(nothing.urlLine, `${url} is one of Inkhook's own addresses; give this file another \`permalink\` or name`),
    );
  }
  const expiry = fields.first("expirydate");
  if (expiry) findings.push(warning(expiry.line, "entries do not expire; write `draft: true` when this one should go"));

  const entry: Entry = {
    path,
    kind,
    url,
    title: facts.title,
    date,
    updated: readOptionalDate(
      fields.all("updated", "lastmod", "lastmodifiedat", "modified", "lastmodified", "updatedat"),
      timezone,
      findings,
    ),
    draft,
    // A commit's date comes from the author's clock, which may be ahead; that is no schedule.
    opensAt: opensAt(written, fields, timezone),
    tags: uniqueTags([...readLabels(fields.all("tags", "tag"), path), ...categories]),
    authors: fields.all("authors", "author").flatMap(({ value }) => asList(value, /;/)),
    description: fields.text("description", "summary", "excerpt", "subtitle"),
    summary: facts.summary,
    words: facts.words,
    image,
    guid: fields.text("guid", "id"),
    aliases,
    showName: kind === "show" || kind === "episode" ? (place.below[0] ?? null) : null,
    show: kind === "show" ? readShow(fields, findings) : null,
    episode: kind === "episode" ? readEpisode(fields, draft ? [] : findings) : null,
    meta: Object.fromEntries(
      facts.fields.flatMap(({ key, value }) => [
        [key.toLowerCase(), value],
        [key, value],
      ]),
    ),
  };
  if (kind === "show" || (entry.episode && !draft)) findings.push(...checkSharedFields(entry, fields));
  if (!draft) findings.push(...checkFeedId(entry, fields));
  // Another engine's archive or tag page is a template, which the built-in list replaces.
  if (listRouteAt(url) && kind === "page" && facts.hasTemplateTags)
    return { ...nothing, findings: [warning(1, `this template is left out, as Inkhook makes ${url} itself`)] };
  if (findings.some(isError)) return nothing;
  return { ...nothing, entry, references: [...facts.references, ...frontMatterReferences(entry, fields)] };
}

/** `image: false` turns off a picture that a later key names. */
function readImage(fields: FieldReader): string | null {
  const values = fields.all(...IMAGE_KEYS).map(({ value }) => value);
  return typeof values[0] === "boolean" ? null : (values.map(asFileOrUrl).find(Boolean) ?? null);
}

/** Hugo holds a post back until its `publishDate` as well. */
function opensAt(date: Moment | null, fields: FieldReader, timezone: string): number {
  const held = readOptionalDate(fields.all("publishdate"), timezone, []);
  return Math.max(0, date?.time ?? 0, held?.time ?? 0);
}

/** Commas part labels. Without any, spaces do for hashtags, and for Jekyll's plural keys (`source/` is Hexo's). */
function readLabels(fields: { key: string; value: Value }[], path: string): string[] {
  return fields.flatMap(({ key, value }) => {
    const text = typeof value === "string" && !value.includes(",") ? value : "";
    if (text.startsWith("#")) return text.split(/\s+/).map((label) => label.replace(/^#(?=.)/, ""));
    const isJekyll = text !== "" && /s$/i.test(key) && /^(?!source\/)(?:.*\/)?_(?:posts|drafts)\//.test(path);
    return asList(value, isJekyll ? /\s+/ : /[,;，、]/);
  });
}

function uniqueTags(names: string[]): Tag[] {
  const tags = new Map<string, Tag>();
  for (const name of names) if (!tags.has(tagSlug(name))) tags.set(tagSlug(name), { name, slug: tagSlug(name) });
  return [...tags.values()];
}

function frontMatterReferences({ image, episode }: Entry, fields: FieldReader): Reference[] {
  const candidates = [
    [image, "picture", IMAGE_KEYS],
    [episode?.audio, "embed", ["audio", "enclosure"]],
    [episode?.transcript, "embed", ["transcript"]],
    [episode?.chapters, "embed", ["chapters"]],
  ] as const;
  return candidates.flatMap(([url, use, keys]) => (url ? [{ url, use, line: fields.first(...keys)?.line ?? 1 }] : []));
}
