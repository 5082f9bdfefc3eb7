import { missingAnchor } from "./anchors.js";
import { checkAnnounce } from "./announce.js";
import type { DocumentInfo, Reference } from "./document.js";
import type { Entry } from "./entry.js";
import { readOptionalDate } from "./entry-dates.js";
import { asList, createFieldReader, DESCRIPTION_KEYS, type FieldReader } from "./fields.js";
import { asFileOrUrl, IMAGE_KEYS } from "./file-names.js";
import { isLanguage, readOwnLanguage } from "./languages.js";
import { findMisspeltKeys } from "./misspelt-keys.js";
import { readPageOptions } from "./page-options.js";
import { readEpisode } from "./podcast/episode.js";
import { checkSharedFields } from "./podcast/shared-fields.js";
import { readShow } from "./podcast/show.js";
import { type Finding, isError, warning } from "./problems.js";
import { type Page, type Reading, type ReadPage, urlLineOf } from "./reading.js";
import { listRouteAt } from "./routes.js";
import { readSection } from "./sections.js";
import type { EntrySettings } from "./settings/schema.js";
import { readTerms, uniqueTerms } from "./terms.js";

export interface Description extends Pick<Reading, "engineId" | "bundle"> {
  /** Null if the file has an error or is not an entry. */
  entry: Entry | null;
  /** The body's references and the front matter's. */
  references: Reference[];
  /** The line that sets its URL. */
  urlLine: number;
  findings: Finding[];
}

interface RenderedPage extends Omit<Page, "fields" | "title"> {
  info: DocumentInfo;
}

const UPDATED_KEYS = ["updated", "lastmod", "lastmodifiedat", "modified", "lastmodified", "updatedat"];

export function describe({ info, ...page }: RenderedPage, readPage: ReadPage, settings: EntrySettings): Description {
  const { path, place } = page;
  const { inlineTags } = info;
  const findings = [...info.findings];
  const nothing = { entry: null, references: [], urlLine: 1, findings };
  if (!info.isEntry) return nothing;
  const reading = readPage({ fields: info.fields, title: info.title, inlineTags, ...page }, findings);
  if (!reading) return { ...nothing, findings: findings.slice(info.findings.length) };

  const { labels, title, inherited = [], engineId, bundle, isInDoubt, hidesBody: _, language, ...placed } = reading;
  const { kind, url } = placed;
  const draft = placed.draft || Boolean(isInDoubt ?? info.isInDoubt);
  const fields = createFieldReader([...info.fields, ...inherited]);
  const authors = fields.all("authors", "author").flatMap(({ value }) => asList(value, /;/));
  const terms = readTerms(fields, { kind, authors }, settings);
  const showName = [language, place.below[0]].filter(Boolean).join("/");
  const entry: Entry = {
    path,
    ...placed,
    ...(info.listsPosts && kind === "page" && !placed.lists && { lists: {} }),
    ...(language && isLanguage(language.replace("_", "-")) && { language: language.replace("_", "-") }),
    ...readOwnLanguage(fields, findings),
    draft,
    ...(isInDoubt && !placed.draft && { isInDoubt }),
    ...(place.isPrivate && { isPrivate: true }),
    title: info.typeset?.title ?? info.title ?? title ?? null,
    updated: readOptionalDate(fields.all(...UPDATED_KEYS), settings.timezone, findings),
    tags: uniqueTerms("tags", [...labels, ...(inlineTags ?? [])]),
    ...(terms && { terms }),
    ...readSection(kind, place, settings),
    ...readPageOptions(fields, { ...placed, draft }, settings.url, findings),
    authors,
    description: info.typeset?.description ?? fields.text(...DESCRIPTION_KEYS),
    summary: info.summary,
    words: info.words,
    image: readImage(fields),
    showName: kind === "show" || kind === "episode" ? showName : null,
    show: kind === "show" ? readShow(fields, findings) : null,
    episode: kind === "episode" ? readEpisode(fields, draft ? [] : findings) : null,
    meta: Object.fromEntries(
      [...inherited, ...info.fields].flatMap(({ key, value }) => [
        [key.toLowerCase(), value],
        [key, value],
      ]),
    ),
  };
  findings.push(...findMisspeltKeys(info.fields, draft), ...checkAnnounce(info.fields));
  if (kind === "show" || (entry.episode && !draft)) findings.push(...checkSharedFields(entry, fields));
  if (info.listsPosts && kind !== "page")
    findings.push(warning(1, "a loop over other posts shows nothing in a post; write the links by hand"));
  // Another engine's archive or tag page is a template, which the built-in list replaces.
  if (listRouteAt(url) && kind === "page" && (info.hasTemplateTags || info.listsPosts))
    return { ...nothing, findings: [warning(1, `this template is left out, because Inkhook generates ${url} itself`)] };
  if (findings.some(isError)) return nothing;
  const references = [...info.references, ...frontMatterReferences(entry, fields)];
  const former = Object.keys(entry.formerIds ?? {});
  const remaining = findings.filter(({ missingId }) => !missingId || missingAnchor(`#${missingId}`, former));
  return { entry, references, urlLine: urlLineOf(fields), findings: remaining, engineId, bundle };
}

/** `image: false` turns off a picture that a later key names. */
function readImage(fields: FieldReader): string | null {
  const values = fields.all(...IMAGE_KEYS).map(({ value }) => value);
  return typeof values[0] === "boolean" ? null : (values.map(asFileOrUrl).find(Boolean) ?? null);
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
