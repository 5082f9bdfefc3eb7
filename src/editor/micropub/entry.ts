import { isDeepStrictEqual } from "node:util";
import { DateError, parseDate } from "../../content/dates.js";
import { asBoolean } from "../../content/fields.js";
import { isTable, type Value } from "../../content/front-matter/field.js";
import type { Settings } from "../../content/settings/schema.js";
import { orElse } from "../../support/errors.js";
import { collapseSpaces } from "../../support/text.js";
import { isWebUrl } from "../../support/urls.js";
import type { OpenedEntry, SaveRequest, Values } from "../model.js";
import { fieldNamed } from "../values.js";
import { BODY_PROPERTIES, type EarlierBody, type Resolve, readBody, writeBody } from "./body.js";
import { invalid, type Properties, textOf, urlOf, withoutEmpty } from "./properties.js";

/** The key of the front matter that holds all other properties, so that none of them can have a meaning there. */
const OTHERS_KEY = "micropub";
const TEXTS = { name: "title", summary: "description", "mp-slug": "slug" } as const;
const KNOWN = [
  ...[...BODY_PROPERTIES, ...Object.keys(TEXTS)],
  ...["category", "published", "post-status", "visibility", "bookmark-of", "url"],
];

const othersIn = (properties: Iterable<[string, Value[]]>) =>
  [...properties].filter(([name]) => !KNOWN.includes(name) && !name.startsWith("mp-"));

/** What a file does not say about its entry. */
export interface Surroundings {
  timezone: string;
  /** The entry's date, for a file whose name or history gives it. */
  date?: string;
  resolve: Resolve;
}

export function propertiesOf(entry: OpenedEntry, around: Surroundings): Properties {
  const { path, values } = entry;
  const link = fieldNamed(entry, "link");
  const listed = (text = "") => (text ? [text] : []);
  const written = fieldNamed(entry, OTHERS_KEY);
  const stored = typeof written === "string" ? orElse<Value>(null, () => JSON.parse(written)) : written;
  const others = Object.entries(isTable(stored) ? stored : {}).map(([name, value]): [string, Value[]] => [
    name,
    Array.isArray(value) ? value : [value],
  ]);
  return withoutEmpty([
    ...Object.entries(TEXTS).map(([name, key]): [string, Value[]] => [name, listed(values[key])]),
    ...readBody(path, values.body, around.resolve),
    ["category", values.tags],
    ["published", listed(orElse(around.date, () => parseDate(values.date, around.timezone).iso))],
    ["post-status", [values.isDraft ? "draft" : "published"]],
    ["visibility", asBoolean(fieldNamed(entry, "unlisted")) ? ["unlisted"] : []],
    ["bookmark-of", typeof link === "string" && isWebUrl(link) ? [link] : []],
    ...othersIn(others),
  ]);
}

function dateOf(written: string, timezone: string): string {
  try {
    return written && parseDate(written, timezone).iso;
  } catch (error) {
    if (!(error instanceof DateError)) throw error;
    throw invalid("The value of published must be a date, such as 2024-05-31T12:00:00+02:00.");
  }
}

/** What to save so that a post with the properties `before` has those of `after`. A new post has none before. */
export function changesOf(
  before: Properties,
  after: Properties,
  { timezone, writing }: Pick<Settings, "timezone" | "writing">,
  earlier?: EarlierBody,
): Required<Pick<SaveRequest, "values" | "fields">> {
  const changed = KNOWN.filter((name) => !isDeepStrictEqual(before.get(name), after.get(name)));
  const first = (name: string) => collapseSpaces(textOf(name, after.get(name)?.[0]));
  /** A value that is not understood is refused, because it may have been meant to keep the post private. */
  function choice(name: string, ...choices: string[]): string {
    if (first(name) && !choices.includes(first(name)))
      throw invalid(`The value of ${name} must be one of: ${choices.join(", ")}.`);
    return changed.includes(name) ? first(name) : "";
  }
  const values: Partial<Values> = {};
  const fields: Record<string, unknown> = {};

  for (const [name, key] of Object.entries(TEXTS)) if (changed.includes(name)) values[key] = first(name);
  if (BODY_PROPERTIES.some((name) => changed.includes(name))) values.body = writeBody(after, changed, earlier);
  if (changed.includes("category"))
    values.tags = [...new Set(after.get("category")?.map((tag) => collapseSpaces(textOf("category", tag))))];
  if (changed.includes("published")) values.date = dateOf(first("published"), timezone);

  const status = choice("post-status", "published", "draft");
  const visibility = choice("visibility", "public", "unlisted", "private");
  if (status || visibility === "private") values.isDraft = status === "draft" || visibility === "private";
  if (visibility === "unlisted") fields.unlisted = true;
  else if (changed.includes("visibility") && before.has("visibility")) fields.unlisted = undefined;

  const [bookmark, ...moreBookmarks] = after.get("bookmark-of") ?? [];
  if (moreBookmarks.length > 0) throw invalid("A post can have only one bookmark-of.");
  if (changed.includes("bookmark-of"))
    fields.link = bookmark === undefined ? undefined : urlOf("bookmark-of", bookmark);
  const others = othersIn(after);
  const table = others.length > 0 ? Object.fromEntries(others) : undefined;
  // Front matter in the style of mail headers cannot nest values.
  if (!isDeepStrictEqual(new Map(othersIn(before)), new Map(others)))
    fields[OTHERS_KEY] = writing?.syntax === "headers" ? JSON.stringify(table) : table;
  return { values, fields };
}
