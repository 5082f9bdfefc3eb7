import type { Scalar } from "yaml";
import { isTable, type Value } from "../../content/front-matter/field.js";
import { doubleQuoted, needsEscapes } from "./quote.js";

export interface Style {
  /** How the value that is replaced, or a neighbour, is quoted. */
  quoting?: Scalar.Type | undefined;
  isJson?: boolean;
  inBrackets?: boolean;
  isDate?: boolean;
}

const DATE = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?: ?(?:Z|[+-]\d\d(?::?\d\d)?))?)?$/;
/** What YAML 1.1, 1.2 or Ruby's looser parser reads as a boolean, null, number, time or date. */
const NOT_TEXT = /^(?:y|n|yes|no|on|off|true|false|null|e[+-]?\d+|\d[\da-fox_.,:+-]*|\d{4}-\d\d?-\d\d?[t ]\s*\d.*)$/i;

/** The `yaml` package would write more strings without quotes, but it follows one version of YAML at a time. */
function canBePlain(text: string, inBrackets = false): boolean {
  if (!/^[\p{L}\p{N}/_(]/u.test(text) || /^[_\d]+$/.test(text) || NOT_TEXT.test(text) || needsEscapes(text))
    return false;
  return !/:\s|\s#|[:\s]$/.test(text) && !(inBrackets && /[,[\]{}:?#]/.test(text));
}

function writeString(text: string, { quoting = "PLAIN", isJson, inBrackets, isDate }: Style): string {
  if (isJson || quoting === "QUOTE_DOUBLE" || needsEscapes(text)) return doubleQuoted(text);
  if (quoting === "QUOTE_SINGLE") return `'${text.replaceAll("'", "''")}'`;
  return (isDate && DATE.test(text)) || canBePlain(text, inBrackets) ? text : doubleQuoted(text);
}

export const writeKey = (key: string, { isJson, inBrackets }: Style): string =>
  writeString(key, { isJson, inBrackets });

/** Any value, on one line. */
export function writeInline(value: Value, style: Style): string {
  if (typeof value === "string") return writeString(value, style);
  const inner = { ...style, inBrackets: true };
  if (Array.isArray(value)) return `[${value.map((item) => writeInline(item, inner)).join(", ")}]`;
  if (!isTable(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, item]) => `${writeKey(key, inner)}: ${writeInline(item, inner)}`);
  return `{${pairs.join(", ")}}`;
}

/** The lines for a list or a table under a key that has the given indent. Other values have none. */
export function writeBlock(value: Value, indent: string): string | undefined {
  const inner = `${indent}  `;
  const lines = Array.isArray(value)
    ? value.map((item) => `${inner}- ${writeInline(item, {})}`)
    : Object.entries(isTable(value) ? value : {}).map(([key, item]) => {
        const block = isTable(item) && writeBlock(item, inner);
        return `${inner}${writeKey(key, {})}:${block ? `\n${block}` : ` ${writeInline(item, {})}`}`;
      });
  return lines.join("\n") || undefined;
}

/** The header and the lines of a `|` or `>` string, unless its blanks or characters need quotes. */
export function writeBlockScalar(text: string, isFolded: boolean, indent: string): [string, string] | undefined {
  const content = text.replace(/\n$/, "");
  const lines = content.split("\n");
  if (content === "" || content !== content.trim() || lines.some(needsEscapes)) return undefined;
  if (isFolded && content.includes("\n ")) return undefined;
  // Folding turns a single line end into a space, so each run of them needs one more.
  const written = isFolded ? content.replace(/\n+/g, "$&\n").split("\n") : lines;
  const header = `${isFolded ? ">" : "|"}${content === text ? "-" : ""}`;
  return [header, written.map((line) => line && indent + line).join("\n")];
}
