import { parse, stringify, TomlError } from "smol-toml";
import { isTable, type Value } from "../../content/front-matter/field.js";
import { doubleQuoted, needsEscapes } from "./quote.js";

/** TOML 1.0, which Hugo and Zola read, has no time without seconds. */
const DATE = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?)?$/;

export const writeKeys = (keys: string[]): string =>
  keys.map((key) => (/^[\w-]+$/.test(key) ? key : doubleQuoted(key))).join(".");

/** `like` is the source of the value that this replaces, or of a neighbour, whose quotes it keeps if it can. */
export function writeToml(value: Value, like = "", isDate = false): string {
  if (typeof value === "string") return writeString(value, like, isDate);
  if (Array.isArray(value)) return `[${value.map((item) => writeToml(item, like, isDate)).join(", ")}]`;
  // TOML has no null, and an empty string in its place does not read back, so the edit is refused.
  if (value === null) return '""';
  if (!isTable(value)) return stringify({ value }).slice("value = ".length).trim();
  const pairs = Object.entries(value).map(([key, item]) => `${writeKeys([key])} = ${writeToml(item, "", isDate)}`);
  return pairs.length === 0 ? "{}" : `{ ${pairs.join(", ")} }`;
}

function writeString(text: string, like: string, isDate: boolean): string {
  const [opening, quotes = ""] = /^("""|'''|"|')\n?/.exec(like) ?? [];
  if (!opening) return isDate && isBareDate(text) ? text : doubleQuoted(text);
  const pieces = quotes.length === 3 ? text.split("\n") : [text];
  const clashes = quotes.startsWith('"') ? /["\\]/.test(text) : text.includes(quotes) || text.endsWith("'");
  if (clashes || text.startsWith("\n") || pieces.some(needsEscapes)) return doubleQuoted(text);
  return opening + text + quotes;
}

function isBareDate(text: string): boolean {
  try {
    return DATE.test(text) && parse(`date = ${text}`).date instanceof Date;
  } catch (error) {
    if (error instanceof TomlError) return false;
    throw error;
  }
}
