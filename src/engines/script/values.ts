import { DateError, parseDate } from "../../content/dates.js";
import type { Value } from "../../content/front-matter/field.js";
import { asCode, codeOf } from "../../content/front-matter/javascript.js";

/** A value that only running the code would give. As a symbol, it makes any conversion to text or a number fail. */
export const UNKNOWN = Symbol("unknown");
/** In a list, any number of unknown items. As a key of an object, any number of unknown keys. */
export const MORE = Symbol("more");

export type Fields = { [key: string]: unknown; [MORE]?: true };
/** Always a function of Inkhook's: either a built-in, or one that evaluates a function's syntax tree. */
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

export const isCallable = (value: unknown): value is Callable => typeof value === "function";
export const isUnknown = (value: unknown): value is symbol => typeof value === "symbol";
export const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** An object of which only some members are known. */
export const partly = (known: Fields): Fields => ({ ...known, [MORE]: true });

export function setField(target: Fields, key: string, value: unknown): void {
  if (key !== "__proto__") Reflect.set(target, key, value);
}

/** Makes all that an object or a list holds unknown, after code that was not evaluated may have changed it. */
export function forget(value: unknown): void {
  if (Object.isFrozen(value)) return;
  if (Array.isArray(value)) value.splice(0, value.length, MORE);
  else if (value instanceof Set) value.add(MORE);
  else if (value instanceof Map) value.set(MORE, UNKNOWN);
  else if (value instanceof Date) value.setTime(Number.NaN);
  else if (isFields(value)) {
    for (const key of Object.keys(value)) value[key] = UNKNOWN;
    value[MORE] = true;
  }
}

/** Copies the keys of `source`, as a spread does. */
export function assign(target: Fields, source: unknown): Fields {
  if (isUnknown(source) || (isFields(source) && source[MORE])) forget(target);
  if (isFields(source)) for (const [key, value] of Object.entries(source)) setField(target, key, value);
  return target;
}

/** The items that a loop or a spread would visit. */
export function itemsOf(value: unknown): unknown[] {
  if (value instanceof Map && value.has(MORE)) return [MORE];
  const isList = Array.isArray(value) || value instanceof Set || value instanceof Map || typeof value === "string";
  return isList ? [...value] : [MORE];
}

/** Reads a date as a build in UTC would, whatever this machine's time zone is. */
export function toDate(value: unknown): Date | typeof UNKNOWN {
  if (typeof value === "number" || value instanceof Date) return new Date(value);
  try {
    return typeof value === "string" ? new Date(parseDate(value, "UTC").time) : UNKNOWN;
  } catch (error) {
    if (error instanceof DateError) return UNKNOWN;
    throw error;
  }
}

const YAML_DATE = /^\d{4}-\d\d-\d\d(?:[T ]\d\d?:\d\d:\d\d.*)?$/;

/** Copies data for a script, which may change it. With `makesDates`, YAML's dates become objects, as generators make them. */
export function toScript(value: unknown, makesDates = false): unknown {
  if (Array.isArray(value)) return value.map((item) => toScript(item, makesDates));
  if (value instanceof Date || (makesDates && typeof value === "string" && YAML_DATE.test(value))) return toDate(value);
  if (!isFields(value)) return typeof value === "function" || (typeof value === "object" && value) ? UNKNOWN : value;
  if (codeOf(value as Value) !== undefined) return UNKNOWN;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, toScript(inner, makesDates)]));
}

const MAX_DATA_ITEMS = 20_000;
const MAX_DATA_DEPTH = 12;

/** A script's value as plain data. Whatever is unknown, or is not data, is marked as code. */
export function toData(root: unknown): Value {
  let count = 0;
  function convert(value: unknown, depth: number): Value {
    if (value === undefined || value === null) return null;
    if (typeof value === "string") count += value.length / 100;
    if (count > MAX_DATA_ITEMS) return asCode("");
    if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return value;
    if (value instanceof URL) return value.href;
    if (depth > MAX_DATA_DEPTH || ++count > MAX_DATA_ITEMS) return asCode("");
    if (Array.isArray(value)) return value.map((item) => convert(item, depth + 1));
    if (!isFields(value)) return asCode("");
    const known = Object.entries(value).filter(([, inner]) => inner !== undefined);
    return Object.fromEntries(known.map(([key, inner]) => [key, convert(inner, depth + 1)]));
  }
  return convert(root, 0);
}
