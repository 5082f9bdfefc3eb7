import { HIDING_STATUS, holdsDate } from "../content/draft.js";
import { dateFields } from "../content/entry-dates.js";
import { asBoolean, asText, createFieldReader, DESCRIPTION_KEYS, type FieldReader } from "../content/fields.js";
import { FORMATS, formatOf } from "../content/formats.js";
import { canonicalKey, type Field, type Value } from "../content/front-matter/field.js";
import { splitFrontMatter } from "../content/front-matter/split.js";
import { isInDrafts } from "../content/layout.js";
import type { Writing } from "../content/writing-style.js";
import { at } from "../engines/data.js";
import { readLabels } from "../engines/inkhook/pages.js";
import { orElse } from "../support/errors.js";
import { collapseSpaces, compareText } from "../support/text.js";
import { type OpenedEntry, SaveError, type Values } from "./model.js";
import { bodyOf, editFields, type FieldChange, replaceBody } from "./source/fields.js";

export const NO_VALUES: Values = {
  title: "",
  body: "",
  tags: [],
  date: "",
  slug: "",
  description: "",
  isDraft: false,
  isShared: false,
};

/** Undefined if the front matter cannot be read. */
export const fieldsIn = (text: string, path = ""): Field[] | undefined =>
  orElse(undefined, () => (ownSplit(path) ?? splitFrontMatter)(text).fields ?? []);

const ownSplit = (path: string) => FORMATS[formatOf(path) ?? "markdown"].split;

/** The editor cannot write the front matter of a format that has its own, such as reStructuredText. */
export const isEditedWhole = (path: string): boolean => ownSplit(path) !== undefined;

export function refuseFieldChanges(path: string, advice = "edit the whole file instead"): void {
  if (isEditedWhole(path)) throw new SaveError("invalid", `The editor cannot change the fields of ${path}; ${advice}.`);
}

/** A value of an opened entry's front matter, under any spelling of its key. */
export const fieldNamed = ({ fields }: Pick<OpenedEntry, "fields">, name: string): Value | undefined =>
  Object.entries(fields).find(([key]) => canonicalKey(key) === canonicalKey(name))?.[1] as Value | undefined;

/** The flags that hide an entry, each with the value that would show it. */
function hidingFlags(fields: FieldReader): FieldChange[] {
  const showing = (value: string | boolean) => (field: Field) => ({ path: [field.key], value });
  return [
    ...fields
      .all("draft", "isdraft", "private")
      .filter(({ value }) => asBoolean(value) !== false)
      .map(showing(false)),
    ...fields
      .all("published", "publish")
      .filter((field) => !holdsDate(field) && asBoolean(field.value) !== true)
      .map(showing(true)),
    ...fields
      .all("status", "visibility")
      .filter(({ value }) => HIDING_STATUS.test(asText(value) ?? ""))
      .map(showing("published")),
  ];
}

/** Hugo and Inkhook hold a post back until its `publishDate` too, so the later of the two is the date that counts. */
function datesIn(fields: FieldReader): Field[] {
  const dates = new Set([...dateFields(fields).slice(0, 1), ...fields.all("publishdate")]);
  return [...dates].sort((a, b) => compareText(String(b.value), String(a.value)));
}

export function readValues(text: string, path: string): Values {
  const written = fieldsIn(text, path);
  if (!written) return { ...NO_VALUES, body: text };
  const fields = createFieldReader(written);
  return {
    title: fields.text("title", "subject") ?? "",
    body: isEditedWhole(path) ? text : bodyOf(text),
    tags: readLabels(fields.all("tags", "tag").slice(0, 1), path),
    date: asText(datesIn(fields)[0]?.value) ?? "",
    slug: fields.text("slug") ?? "",
    description: fields.text(...DESCRIPTION_KEYS) ?? "",
    isDraft: hidingFlags(fields).length > 0 || isInDrafts(path),
    isShared: asBoolean(fields.first("share")?.value) === true,
  };
}

/** Control characters could make a file unreadable, and no keyboard types them. */
export const cleanText = (text: string): string =>
  text.toWellFormed().replace(/\r\n?/g, "\n").replaceAll("\0", "\ufffd");

const cleanLine = (text: string) => collapseSpaces(cleanText(text).replace(/[\p{Cc}\u2028\u2029]/gu, " "));

export function cleanValues({ body, tags, ...others }: Partial<Values>): Partial<Values> {
  const given = Object.entries(others).filter(([, value]) => value !== undefined);
  return {
    ...Object.fromEntries(given.map(([name, value]) => [name, typeof value === "string" ? cleanLine(value) : value])),
    ...(body !== undefined && { body: cleanText(body) }),
    ...(tags && { tags: [...new Set(tags.map(cleanLine).filter(Boolean))] }),
  };
}

/** Ignores what a form does not keep, such as the blank lines around a text. */
export function isSame(a: Values[keyof Values] | undefined, b: Values[keyof Values] | undefined): boolean {
  const plain = (value: typeof a) => [value].flat().join(", ").replace(/^\n+/, "").trimEnd().normalize();
  return plain(a) === plain(b);
}

function draftChanges(fields: FieldReader, isDraft: boolean, { draftFlag }: Writing): FieldChange[] {
  const flag = fields.first(canonicalKey(draftFlag.key));
  if (isDraft) return [{ path: [flag?.key ?? draftFlag.key], value: draftFlag.hidden }];
  const required = draftFlag.isRequired && !flag ? [{ path: [draftFlag.key], value: draftFlag.shown }] : [];
  return [...hidingFlags(fields), ...required];
}

/** Writes values under the keys that the file already uses for them. An empty value removes its key. */
export function writeValues(text: string, values: Partial<Values>, more: FieldChange[], writing: Writing): string {
  const written = fieldsIn(text) ?? [];
  const fields = createFieldReader(written);
  const keyFor = (field: Field | undefined, usual: string[]) =>
    field ? (written.includes(field) ? [field.key] : ["taxonomies", field.key]) : usual;
  const change = (value: unknown, field: Field | undefined, ...usual: string[]): FieldChange[] =>
    value === undefined ? [] : [{ path: keyFor(field, usual), value: String(value) === "" ? undefined : value }];
  const { title, date, tags, slug, description, isDraft, isShared, body } = values;
  const [firstDate, ...otherDates] = datesIn(fields);
  const required = Object.entries(text === "" ? (writing.requiredFields ?? {}) : {});
  const changes: FieldChange[] = [
    ...change(title, fields.first("title", "subject"), "title"),
    ...[firstDate, ...otherDates]
      .flatMap((field) => change(date, field, writing.requiredDate?.key ?? "date"))
      .map((one) => ({ ...one, isDate: !writing.requiredDate?.isText })),
    ...change(slug, fields.first("slug"), "slug"),
    ...change(description, fields.first(...DESCRIPTION_KEYS), "description"),
    ...(isDraft === undefined ? [] : draftChanges(fields, isDraft, writing)),
    ...change(isShared === false ? "" : isShared, fields.first("share"), "share"),
    ...change(tags, fields.first("tags", "tag"), ...writing.tagsKey),
    ...more,
  ];
  changes.push(
    ...required.flatMap(([key, value]) => (changes.some(({ path }) => path[0] === key) ? [] : { path: [key], value })),
  );
  const withRequired = changes.map((one) => ({ ...one, value: one.value ?? at(writing.requiredFields, ...one.path) }));
  const edited = changes.length > 0 ? editFields(text, withRequired, writing.syntax) : text;
  return body === undefined ? edited : replaceBody(edited, body, writing.syntax);
}

/** The first words of a text, without its markup, to name an entry that has no title. */
export function openingWords(body: string, count: number): string {
  const prose = body.slice(0, 2000).replace(/!\[[^\]]*\]\([^)]*\)|\]\([^)]*\)|<[^>]*>|https?:\/\/\S+|[#*_`>[{}]/g, " ");
  return collapseSpaces(prose).split(" ").slice(0, count).join(" ");
}
