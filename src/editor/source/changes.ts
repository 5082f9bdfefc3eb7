import { isDeepStrictEqual } from "node:util";
import { canonicalKey, type Field, isTable, type Value } from "../../content/front-matter/field.js";
import { isDeeperThan } from "../../content/front-matter/toml.js";
import { MAX_NESTING } from "../../content/limits.js";
import { type Edit, valueAt } from "./edit.js";
import { refusal } from "./refusal.js";

export interface FieldChange {
  /** A key, after the keys of the tables that it is in. Each matches in any spelling that the reader accepts. */
  path: string[];
  /** Undefined removes the key. */
  value: unknown;
  /** Writes a string as a date without quotes, if the syntax has dates and the old value has no quotes. */
  isDate?: boolean;
}

/** Turns a change into edits of single keys, which are to be made in order. */
export function editsFor({ path, value: given, isDate = false }: FieldChange, fields: Field[]): Edit[] {
  const value = toValue(path, given);
  const [key, ...rest] = path;
  if (key === undefined) throw new TypeError("a change needs a key");
  const same = fields.filter((field) => canonicalKey(field.key) === canonicalKey(key));
  const removalOf = (field: Field): Edit => ({ path: [field.key], value: undefined, old: field.value, isDate });
  if (value === undefined && rest.length === 0) return same.map(removalOf);

  const kept = same.find((field) => field.key === key) ?? same[0];
  const repeats = same.filter((field) => field !== kept);
  if (repeats.length > 0 && rest.length > 0) throw refusal(path, `\`${key}\` is there twice`, repeats[0]?.line);
  const keys = [kept?.key ?? key];
  let old = kept?.value;
  for (const name of rest) {
    if (!isTable(old) && (old ?? "") !== "") {
      if (value === undefined) return [];
      throw refusal(path, `\`${keys.join(".")}\` is not a table`, kept?.line);
    }
    const names = isTable(old) && !Object.hasOwn(old, name) ? Object.keys(old) : [];
    const spelt = names.find((other) => canonicalKey(other) === canonicalKey(name)) ?? name;
    keys.push(spelt);
    old = valueAt(old, [spelt]);
  }
  // Readers disagree about which of two equal keys counts, so only one stays.
  return [...repeats.map(removalOf), ...differences({ path: keys, value, old, isDate })];
}

/** A table is changed key by key, so that its other lines stay. */
function differences(edit: Edit): Edit[] {
  const { path, old, value } = edit;
  if (isDeepStrictEqual(old, value)) return [];
  if (!isTable(old) || !isTable(value) || Object.keys(value).length === 0) return [edit];
  return [...new Set([...Object.keys(value), ...Object.keys(old)])].flatMap((key) =>
    differences({ ...edit, path: [...path, key], old: valueAt(old, [key]), value: valueAt(value, [key]) }),
  );
}

/** Values are taken as JSON would hold them. */
function toValue(path: string[], given: unknown): Value | undefined {
  if (given === undefined) return undefined;
  if (path.length > MAX_NESTING || isDeeperThan(MAX_NESTING, given as Value))
    throw refusal(path, `its value is nested more than ${MAX_NESTING} levels deep`);
  const json = JSON.stringify(given, (key, item: unknown) => {
    if (![key, item].every((text) => typeof text !== "string" || text.isWellFormed()))
      throw refusal(path, "its value is not valid Unicode");
    if (/bigint|function|symbol/.test(typeof item) || (typeof item === "number" && !Number.isFinite(item)))
      throw refusal(path, "front matter cannot hold that kind of value");
    return item;
  });
  return JSON.parse(json);
}
