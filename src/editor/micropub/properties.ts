import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { isWebUrl } from "../../support/urls.js";
import { SaveError } from "../model.js";

/** A post as microformats describe it: each property has a list of values, which is never empty. */
export type Properties = Map<string, Value[]>;

const MAX_DEPTH = 12;
/** An update compares each of its values with each of the post's. */
const MAX_VALUES = 1000;
/** The syntax of microformats. It also keeps `access_token` and `__proto__` from ever being stored. */
const NAME = /^[a-z][a-z\d-]{0,63}$/;

export const invalid = (message: string) => new SaveError("invalid", message);

/** Drops empty values, which clients send for blank fields, and nulls, which TOML cannot store. */
function cleanValues(values: Value[], depth: number): Value[] {
  if (depth > MAX_DEPTH) throw invalid(`A property is nested more than ${MAX_DEPTH} levels deep.`);
  return values.flatMap((value): Value[] => {
    if (Array.isArray(value)) return [cleanValues(value, depth + 1)];
    if (!isTable(value)) return value === null || value === "" ? [] : [value];
    const entries = Object.entries(value)
      .filter(([name]) => NAME.test(name))
      .flatMap(([name, inner]) => cleanValues([inner], depth + 1).map((clean) => [name, clean]));
    return [Object.fromEntries(entries)];
  });
}

/** Reads an object of lists. A list may be empty, because an update can replace a property with nothing. */
export function readLists(table: Table): Map<string, Value[]> {
  const lists = new Map<string, Value[]>();
  for (const [name, values] of Object.entries(table)) {
    if (!NAME.test(name)) continue;
    if (!Array.isArray(values)) throw invalid(`The value of ${name} must be an array, even if it has one item.`);
    if (values.length > MAX_VALUES) throw invalid(`The property ${name} has more than ${MAX_VALUES} values.`);
    lists.set(name, cleanValues(values, 0));
  }
  return lists;
}

export const withoutEmpty = (lists: Iterable<[string, Value[]]>): Properties =>
  new Map([...lists].filter(([, values]) => values.length > 0));

/** The text of a value. A nested object, such as an h-card, stands for the first of `inner` that it has. */
export function textOf(name: string, value: Value | undefined, inner = ["name", "url"]): string {
  if (value === undefined) return "";
  if (typeof value !== "object") return String(value);
  const nested = isTable(value) && isTable(value.properties) ? value.properties : {};
  const [text] = [...inner.flatMap((key) => nested[key] ?? []), isTable(value) && value.value];
  if (typeof text !== "string") throw invalid(`The value of ${name} must be text.`);
  return text;
}

export function urlOf(name: string, value: Value): string {
  const text = textOf(name, value, ["url"]).trim();
  if (!isWebUrl(text)) throw invalid(`The value of ${name} must be a URL, such as https://example.org/a.`);
  // The URL parser leaves these in a query, where they could start a template tag or an escape.
  return new URL(text).href.replace(/[{}\\`]/g, encodeURIComponent);
}
