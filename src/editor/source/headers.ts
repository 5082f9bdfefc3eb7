import type { Field } from "../../content/front-matter/field.js";
import type { Edit } from "./edit.js";
import { needsEscapes } from "./quote.js";
import { lineStarts, splice } from "./splice.js";

/** Headers have no quotes or escapes, so there is at most one way to write a value. */
export function* rewriteHeaders(source: string, fields: Field[], { path, value, old }: Edit): Generator<string> {
  const [key = "", ...rest] = path;
  const starts = lineStarts(source);
  const startOf = (field: Field | undefined) => (field && starts[field.line]) ?? source.length;
  const index = fields.findLastIndex((field) => field.key === key);
  const start = startOf(fields[index]);
  const range = { start, end: index === -1 ? start : startOf(fields[index + 1]) };
  if (value === undefined) return yield splice(source, range);

  const items = Array.isArray(value) ? value : [value];
  if (rest.length > 0 || items.some((item) => typeof item === "object")) return;
  const text = items.join(/[,;] ?/.exec(String(old))?.[0] ?? ", ");
  if (needsEscapes(text)) return;
  const isLowerCase = /^[a-z]/.test(fields[0]?.key ?? "");
  const name = isLowerCase ? key : key.charAt(0).toUpperCase() + key.slice(1);
  const [, head = `${name}:`, blanks] = /^([^:]*:)([ \t]*)/.exec(source.slice(range.start, range.end)) ?? [];
  yield splice(source, range, `${head}${text && (blanks || " ") + text}\n`);
}
