import { type Moment, parseDate } from "../../content/dates.js";
import { isDraft, isUnlisted } from "../../content/draft.js";
import { readDate, readOptionalDate } from "../../content/entry-dates.js";
import { ownUrlField, urlsOf } from "../../content/entry-url.js";
import { checkFeedId } from "../../content/feed-id.js";
import { asList, asText, createFieldReader, type FieldReader } from "../../content/fields.js";
import type { Field } from "../../content/front-matter/field.js";
import { type Introducible, isListAddress } from "../../content/introductions.js";
import { topFolderOf } from "../../content/layout.js";
import { error, type Finding, warning } from "../../content/problems.js";
import { type Original, type Page, type Reading, urlLineOf } from "../../content/reading.js";
import { isReservedPath, listRouteAt } from "../../content/routes.js";
import type { EntrySettings } from "../../content/settings/schema.js";

export function readPage(page: Page, settings: EntrySettings, lists: Introducible, findings: Finding[]): Reading {
  const { path, place, title, firstSeen, original, wasPublic = () => false } = page;
  const { timezone } = settings;
  const fields = createFieldReader(page.fields);
  const ownUrl = place.introduces ? undefined : ownUrlField(fields);
  const { language } = place;
  const prefix = language && !ownUrl ? `/${language}` : "";
  const written = readDate(fields, [place.inner, asText(ownUrl?.value) ?? ""], timezone, findings);

  function datedAs(given: Moment | null) {
    const kind = place.kind ?? (given ? "post" : "page");
    const date = given ?? (kind === "post" || kind === "episode" ? parseDate(firstSeen, timezone) : null);
    const categories = kind === "show" ? [] : readLabels(fields.all("categories", "category"), path);
    return { kind, date, categories, ...urlsOf({ place, kind, fields, title, date, categories }, settings) };
  }
  const alone = datedAs(written);
  const dated = !written && original?.date ? datedAs(original.date) : alone;
  const { kind, date, categories } = dated;
  // An undated translation that is already published under the date of its own commit keeps that address.
  const { url, aliases } = dated !== alone && wasPublic(prefix + alone.url) ? alone : dated;
  const draft = isDraft(fields, kind, wasPublic, findings) || place.inDrafts || Boolean(original?.draft);
  const unlisted = isUnlisted(fields, findings) || original?.unlisted;
  const translationKey = original?.translationKey ?? place.translationKey;

  const isIntro = kind === "page" && isListAddress(url, lists);
  if ((isReservedPath(prefix + url) && !isIntro) || (listRouteAt(prefix + url) && kind !== "page")) {
    const message = `${url} is one of Inkhook's own addresses; give this file another \`permalink\` or name`;
    findings.push(error(urlLineOf(fields), message));
  }
  const ignored = place.introduces ? (ownUrlField(fields) ?? fields.first("slug")) : undefined;
  if (ignored)
    findings.push(
      warning(ignored.line, `\`${ignored.key}\` is ignored, because this file introduces ${url}; remove it`),
    );
  const section = fields.first("section");
  const folder = asText(section?.value)?.toLowerCase() ?? "";
  if (section && lists.sections.includes(folder) && topFolderOf(place.inner) !== folder)
    findings.push(
      warning(section.line, `\`section\` is ignored; to put this in that section, move the file to ${folder}/`),
    );
  const expiry = fields.first("expirydate");
  if (expiry) findings.push(warning(expiry.line, "entries do not expire; write `draft: true` when this one should go"));
  const guid = fields.text("guid", "id");
  if (!draft) findings.push(...checkFeedId({ kind, guid }, fields));
  return {
    kind,
    url: prefix + url,
    aliases,
    date,
    draft,
    // A commit's date comes from the author's clock, which may be fast, so it never schedules a post.
    opensAt: Math.max(opensAt(written, fields, timezone), original?.opensAt ?? 0),
    labels: [...readLabels(fields.all("tags", "tag"), path), ...categories],
    guid,
    ...(unlisted && { unlisted }),
    ...(isIntro && { isIntro }),
    ...(original && { inherited: inheritedFrom(original, fields) }),
    ...(original?.closesAt && { closesAt: original.closesAt }),
    ...(translationKey && { translationKey }),
    ...(language && { language, home: `/${language}/` }),
  };
}

/** The front matter that is the same in every language, unless the translation has its own. */
function inheritedFrom({ authors = [], link, noindex, pinned, layout }: Original, own: FieldReader): Field[] {
  const values = {
    authors: authors.length > 0 && !own.first("author") ? authors : undefined,
    link,
    noindex,
    pinned,
    layout,
  };
  return Object.entries(values).flatMap(([key, value]) =>
    value === undefined || own.first(key) ? [] : { key, value, line: 1 },
  );
}

/** Hugo holds a post back until its `publishDate` as well. */
function opensAt(date: Moment | null, fields: FieldReader, timezone: string): number {
  const held = readOptionalDate(fields.all("publishdate"), timezone, []);
  return Math.max(0, date?.time ?? 0, held?.time ?? 0);
}

/** Splits on commas, or else on spaces for hashtags and for Jekyll's plural keys (`source/` is Hexo's). */
export function readLabels(fields: Field[], path: string): string[] {
  return fields.flatMap(({ key, value }) => {
    const text = typeof value === "string" && !value.includes(",") ? value : "";
    if (text.startsWith("#")) return text.split(/\s+/).map((label) => label.replace(/^#(?=.)/, ""));
    const isJekyll = text !== "" && /s$/i.test(key) && /^(?!source\/)(?:.*\/)?_(?:posts|drafts)\//.test(path);
    return asList(value, isJekyll ? /\s+/ : /[,;，、]/);
  });
}
