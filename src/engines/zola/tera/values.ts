import { isTable, type Table, type Value } from "../../../content/front-matter/field.js";

/** A template handles only data, so it can reach no JavaScript object. NaN is a number that is not known. */
export type Data = Value | undefined;
export type Arguments = Record<string, Data>;

/** A template is malformed, or cannot be run. */
export class TeraError extends Error {}

export function fail(message: string): never {
  throw new TeraError(message);
}

export const isTrue = (value: Data): boolean =>
  typeof value === "object" && value !== null ? sizeOf(value) > 0 : Boolean(value);

export const sizeOf = (value: Data): number =>
  typeof value === "string" || Array.isArray(value) ? value.length : isTable(value) ? Object.keys(value).length : 0;

const MAX_TEXT = 5_000_000;

/** Call this before making a text whose length multiplies. */
export const checkLength = (length: number): unknown => length > MAX_TEXT && fail("it makes too long a text");

export function joined(items: Data[], separator: string): string {
  let length = 0;
  const texts = items.map((item) => {
    const text = asText(item);
    length += text.length + separator.length;
    checkLength(length);
    return text;
  });
  return texts.join(separator);
}

export function asText(value: Data): string {
  if (value === undefined) return fail("it uses a value that is not defined");
  if (Array.isArray(value)) return `[${joined(value, ", ")}]`;
  return isTable(value) ? "[object]" : value === null || Number.isNaN(value) ? "" : String(value);
}

export const asNumber = (value: Data): number => (typeof value === "number" ? value : fail("it expects a number"));
export const asList = (value: Data): Value[] => (Array.isArray(value) ? value : fail("it expects an array"));
export const asTable = (value: Data): Table => (isTable(value) ? value : fail("it expects a map"));
export const itemsOf = (value: Data): Value[] => (typeof value === "string" ? [...value] : asList(value));

/** Inherited properties are never read. */
export function member(value: Data, key: Data): Data {
  if (isTable(value)) return Object.hasOwn(value, asText(key)) ? value[asText(key)] : undefined;
  const isIndexed = Array.isArray(value) || typeof value === "string";
  return isIndexed && Number.isInteger(Number(key)) ? value.at(Number(key)) : undefined;
}

export const memberAt = (value: Data, path: Data): Data =>
  path === undefined ? value : asText(path).split(".").reduce(member, value);

export function asJson(value: Data): string {
  let length = 0;
  return JSON.stringify(value ?? null, (key, inner) => {
    length += 1 + key.length + (typeof inner === "string" ? inner.length : 0);
    checkLength(length);
    return inner;
  });
}

export const isEqual = (a: Data, b: Data): boolean =>
  a === b || (typeof a === "object" && typeof b === "object" && asJson(a) === asJson(b));

export function contains(whole: Data, part: Data): boolean {
  if (typeof whole === "string") return whole.includes(asText(part));
  return isTable(whole) ? member(whole, part) !== undefined : asList(whole).some((item) => isEqual(item, part));
}

/** Negative if `a` comes first. */
export function compare(a: Data, b: Data): number {
  if (typeof a === "string" && typeof b === "string") return Number(a > b) - Number(a < b);
  return asNumber(a) - asNumber(b);
}

/** Looks up a filter, a test or a function. */
export const named = <T>(table: Record<string, T>, kind: string, name: string): T =>
  Object.hasOwn(table, name) ? (table[name] as T) : fail(`Inkhook does not have the ${kind} ${name}`);
