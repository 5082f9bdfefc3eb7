import { isDeepStrictEqual } from "node:util";
import { DateError, parseDate } from "../../content/dates.js";
import { asBoolean } from "../../content/fields.js";
import { isTable, type Value } from "../../content/front-matter/field.js";
import type { Settings } from "../../content/settings/schema.js";
import { orElse } from "../../support/errors.js";
import { formatSize } from "../../support/sizes.js";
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

/** Front matter is edited without a deadline, so its size is limited instead. */
const MAX_OTHERS = 50;
const MAX_BYTES = 64 * 1024;

function checkSize(what: string, value: unknown): void {
  if (Buffer.byteLength(JSON.stringify(value)) > MAX_BYTES)
    throw invalid(`The ${what} are over the limit of ${formatSize(MAX_BYTES)}.`);
}

const isPrivate = (properties: Properties) =>
  textOf("visibility", properties.get("visibility")?.[0]).trim() === "private";

/** A private post is a draft in its file, so its own status is stored too, for when it becomes public. */
function storedOf(properties: Properties): [string, Value[]][] {
  const others = othersIn(properties);
  if (!isPrivate(properties)) return others;
  const status = properties.get("post-status") ?? ["published"];
  return [...others, ["visibility", ["private"]], ["post-status", status]];
}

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
  // The stored values mean nothing once the post has been published in another way.
  const hidden = new Map(
    values.isDraft && others.some(([name, [value]]) => name === "visibility" && value === "private") ? others : [],
  );
  return withoutEmpty([
    ...Object.entries(TEXTS).map(([name, key]): [string, Value[]] => [name, listed(values[key])]),
    ...readBody(path, values.body, around.resolve),
    ["category", values.tags],
    ["published", listed(orElse(around.date, () => parseDate(values.date, around.timezone).iso))],
    ["post-status", hidden.get("post-status") ?? [values.isDraft ? "draft" : "published"]],
    ["visibility", hidden.get("visibility") ?? (asBoolean(fieldNamed(entry, "unlisted")) ? ["unlisted"] : [])],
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
  if (BODY_PROPERTIES.some((name) => changed.includes(name)))
    values.body = writeBody(after, changed, Boolean(writing?.dropsHtml), earlier);
  if (changed.includes("category"))
    values.tags = [...new Set(after.get("category")?.map((tag) => collapseSpaces(textOf("category", tag))))];
  checkSize("name, summary, slug and categories", { ...values, body: "" });
  if (changed.includes("published")) values.date = dateOf(first("published"), timezone);

  const status = choice("post-status", "published", "draft");
  const visibility = choice("visibility", "public", "unlisted", "private");
  if (isPrivate(after)) {
    if (visibility) values.isDraft = true;
  } else if (status || (visibility && isPrivate(before))) values.isDraft = first("post-status") !== "published";
  if (visibility === "unlisted") fields.unlisted = true;
  else if (changed.includes("visibility") && before.has("visibility")) fields.unlisted = undefined;

  const [bookmark, ...moreBookmarks] = after.get("bookmark-of") ?? [];
  if (moreBookmarks.length > 0) throw invalid("A post can have only one bookmark-of.");
  if (changed.includes("bookmark-of"))
    fields.link = bookmark === undefined ? undefined : urlOf("bookmark-of", bookmark);
  const stored = storedOf(after);
  const isSame = isDeepStrictEqual(new Map(storedOf(before)), new Map(stored));
  // A post that was private and was published in the editor still says so, which would count again in a draft.
  if (isSame && !(earlier && values.isDraft)) return { values, fields };
  // Hiding a post must work whatever a push has put there.
  if (!isSame && othersIn(after).length > MAX_OTHERS)
    throw invalid(`A post can have up to ${MAX_OTHERS} properties that Inkhook does not know.`);
  if (!isSame) checkSize("properties that Inkhook does not know", stored);
  const table = stored.length > 0 ? Object.fromEntries(stored) : undefined;
  // Front matter in the style of mail headers cannot nest values.
  fields[OTHERS_KEY] = writing?.syntax === "headers" ? JSON.stringify(table) : table;
  return { values, fields };
}
