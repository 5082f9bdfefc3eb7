import { type Moment, parseDate } from "./dates.js";
import { isDraft, isUnlisted } from "./draft.js";
import type { Entry } from "./entry.js";
import { readDate, readOptionalDate } from "./entry-dates.js";
import { ownUrlField, urlsOf } from "./entry-url.js";
import { asList, asText, createFieldReader, type FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import type { Place } from "./layout.js";
import { error, type Finding, warning } from "./problems.js";
import { isReservedPath, listRouteAt } from "./routes.js";
import type { EntrySettings } from "./settings/schema.js";

/** A file that may be an entry, as far as its address can depend on it. */
export interface Page {
  path: string;
  place: Place;
  fields: Field[];
  title: string | null;
  /** When the file first appeared, in ISO 8601: the date of a post that has no other. */
  firstSeen: string;
  /** Whether it has been published and not withdrawn since, or else whether it has ever been public at this address. */
  wasPublic?(url?: string): boolean;
  /** Set for a translation. */
  original?: Original;
}

/** What a translation takes from the entry that it translates. */
export type Original = Pick<Entry, "date" | "draft" | "opensAt" | "closesAt" | "unlisted" | "translationKey">;

type Optional = "listings" | "closesAt" | "unlisted" | "home" | "language" | "translationKey" | "lists";

/** What Inkhook's rules, or another engine's, make of a page. */
export interface Reading
  extends Pick<Entry, "kind" | "url" | "aliases" | "date" | "draft" | "opensAt" | "guid" | Optional> {
  labels: string[];
  /** For when the page gives none. */
  title?: string;
  /** Front matter that it takes from elsewhere. */
  inherited?: Field[];
  /** Its feed id, as the engine derives it. */
  engineId?: string;
  /** Only running the engine's code would tell whether it is public. */
  isInDoubt?: true;
  /** A folder whose files are public with it, and the URL that they stand under. */
  bundle?: { folder: string; url: string };
}

/** Null for a file that makes no page. */
export type ReadPage = (page: Page, findings: Finding[]) => Reading | null;

export function readByOwnRules(page: Page, settings: EntrySettings, findings: Finding[]): Reading {
  const { path, place, title, firstSeen, original, wasPublic = () => false } = page;
  const { timezone } = settings;
  const fields = createFieldReader(page.fields);
  const ownUrl = ownUrlField(fields);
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

  if (isReservedPath(prefix + url) || (listRouteAt(prefix + url) && kind !== "page")) {
    const message = `${url} is one of Inkhook's own addresses; give this file another \`permalink\` or name`;
    findings.push(error(urlLineOf(fields), message));
  }
  const expiry = fields.first("expirydate");
  if (expiry) findings.push(warning(expiry.line, "entries do not expire; write `draft: true` when this one should go"));
  return {
    kind,
    url: prefix + url,
    aliases,
    date,
    draft,
    // A commit's date comes from the author's clock, which may be ahead; that is no schedule.
    opensAt: Math.max(opensAt(written, fields, timezone), original?.opensAt ?? 0),
    labels: [...readLabels(fields.all("tags", "tag"), path), ...categories],
    guid: fields.text("guid", "id"),
    ...(unlisted && { unlisted }),
    ...(original?.closesAt && { closesAt: original.closesAt }),
    ...(translationKey && { translationKey }),
    ...(language && { language, home: `/${language}/` }),
  };
}

/** The line that sets a page's URL. */
export const urlLineOf = (fields: FieldReader): number => ownUrlField(fields)?.line ?? fields.first("slug")?.line ?? 1;

/** Hugo holds a post back until its `publishDate` as well. */
function opensAt(date: Moment | null, fields: FieldReader, timezone: string): number {
  const held = readOptionalDate(fields.all("publishdate"), timezone, []);
  return Math.max(0, date?.time ?? 0, held?.time ?? 0);
}

/** Commas part labels. Without any, spaces do for hashtags, and for Jekyll's plural keys (`source/` is Hexo's). */
function readLabels(fields: Field[], path: string): string[] {
  return fields.flatMap(({ key, value }) => {
    const text = typeof value === "string" && !value.includes(",") ? value : "";
    if (text.startsWith("#")) return text.split(/\s+/).map((label) => label.replace(/^#(?=.)/, ""));
    const isJekyll = text !== "" && /s$/i.test(key) && /^(?!source\/)(?:.*\/)?_(?:posts|drafts)\//.test(path);
    return asList(value, isJekyll ? /\s+/ : /[,;，、]/);
  });
}
