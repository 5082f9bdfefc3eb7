import { collapseSpaces } from "../support/text.js";
import { canonicalKey, type Field, isTable, type Value } from "./front-matter/field.js";

export const DESCRIPTION_KEYS = ["description", "summary", "excerpt", "subtitle"];

/** Looks up front matter by key, in any spelling. Of several names the first that has a value wins. */
export function createFieldReader(fields: Field[]) {
  const byKey = new Map<string, Field[]>();
  const add = (field: Field) => {
    if (field.value === null || field.value === "") return;
    const key = canonicalKey(field.key);
    const same = byKey.get(key);
    if (same) same.push(field);
    else byKey.set(key, [field]);
  };
  for (const field of fields) {
    add(field);
    if (canonicalKey(field.key) !== "taxonomies" || !isTable(field.value)) continue;
    for (const [key, value] of Object.entries(field.value)) add({ key, value, line: field.line });
  }

  function all(...names: string[]): Field[] {
    const found: Field[] = [];
    for (const name of names) found.push(...(byKey.get(name) ?? []));
    return found;
  }
  return {
    all,
    first: (...names: string[]): Field | undefined => all(...names)[0],
    text(...names: string[]): string | null {
      for (const name of names) {
        if (!byKey.has(name)) continue;
        const texts = all(name).flatMap((field) => asText(field.value) ?? []);
        const chosen = texts.find(isReadable) ?? texts[0];
        if (chosen !== undefined) return chosen;
      }
      return null;
    },
  };
}

export type FieldReader = ReturnType<typeof createFieldReader>;

/** Mail archives repeat a header, once mangled and once in plain text. */
function isReadable(text: string): boolean {
  return !/=\?.+\?=|\uFFFD|\?{3}|Ã[\u0080-\u00bf]|â€/.test(text);
}

export function asText(value: Value | undefined): string | null {
  if (value === null || value === undefined) return null;
  if (Array.isArray(value)) return value.flatMap((item) => asText(item) ?? []).join(", ") || null;
  if (isTable(value))
    return asText(value.name ?? value.display_name ?? value.url ?? value.src ?? value.path ?? value.image);
  return collapseSpaces(String(value)).toWellFormed().normalize() || null;
}

export function asList(value: Value, separator: RegExp): string[] {
  const items = Array.isArray(value)
    ? value.flatMap((item) => (Array.isArray(item) ? asList(item, separator) : [asText(item)]))
    : (asText(value) ?? "")
        .replace(/^\[(.*)\]$/, "$1")
        .split(separator)
        .map((item) => item.trim().replace(/^(["'])(.*)\1$/, "$2"));
  return items.filter((item): item is string => Boolean(item));
}

export function asBoolean(value: Value | undefined): boolean | null {
  const word = String(value)
    .trim()
    .replace(/^["']|["'.,;]+$/g, "");
  if (/^(?:true|yes|y|t|on|1)$/i.test(word)) return true;
  return /^(?:false|no|n|f|off|0)$/i.test(word) ? false : null;
}
