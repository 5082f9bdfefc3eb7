import { isDeepStrictEqual } from "node:util";
import { asList, asText } from "../../content/fields.js";
import { type Field, isTable, type Value } from "../../content/front-matter/field.js";
import type { Block } from "../../content/front-matter/split.js";
import { type Edit, valueAt } from "./edit.js";

/** Whether the reader finds the wanted value. It keeps some numbers and booleans as text, and all of them in headers. */
export function readsAs(read: Value | undefined, wanted: Value | undefined, form: Block["form"]): boolean {
  if (Array.isArray(wanted)) {
    if (form === "headers" && read !== undefined)
      return isDeepStrictEqual(asList(read, /[,;，、]/), wanted.map(asText));
    if (!Array.isArray(read) || read.length !== wanted.length) return false;
    return wanted.every((item, index) => readsAs(read[index], item, form));
  }
  if (isTable(wanted)) {
    if (!isTable(read) || Object.keys(read).length !== Object.keys(wanted).length) return false;
    return Object.entries(wanted).every(([key, item]) => readsAs(valueAt(read, [key]), item, form));
  }
  return read === wanted || (["number", "boolean"].includes(typeof wanted) && read === String(wanted));
}

/** Whether the fields differ by this edit and by nothing else. Of a repeated key, the last is the one that is edited. */
export function isEdited(before: Field[], after: Field[], { path, value }: Edit, form: Block["form"]): boolean {
  const [key, ...rest] = path;
  const isRemoval = value === undefined && rest.length === 0;
  // A new header is capitalised like the others.
  const isTarget = (field: Field) =>
    field.key === key || (form === "headers" && field.key.toLowerCase() === key?.toLowerCase());
  const exact = (fields: Field[]) => fields.findLast((field) => field.key === key);
  const old = exact(before);
  const edited = isRemoval ? undefined : old ? exact(after) : after.findLast(isTarget);
  const others = (fields: Field[], target: Field | undefined) =>
    fields.filter((field) => field !== target).map((field) => [field.key, field.value]);
  return (
    isDeepStrictEqual(others(before, old), others(after, edited)) &&
    readsAs(valueAt(edited?.value, rest), value, form) &&
    isDeepStrictEqual(without(old?.value, rest), without(edited?.value, rest))
  );
}

/** A table without one path, and without the tables that this leaves empty. */
function without(table: Value | undefined, [key, ...rest]: string[]): Value | undefined {
  if (key === undefined || !isTable(table)) return undefined;
  const entries = Object.entries(table).flatMap(([name, item]) => {
    const left = name === key ? without(item, rest) : item;
    return left === undefined ? [] : [[name, left] as const];
  });
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}
