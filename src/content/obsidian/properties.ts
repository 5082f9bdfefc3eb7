import { type Field, isTable, type Value } from "../front-matter/field.js";
import { mediaKindOf } from "../media.js";
import { labelOf, parseWikilink } from "./targets.js";

function plainText(text: string): string {
  if (!text.includes("%%") && !text.includes("[[")) return text;
  return text
    .replace(/%%.*?%%/gs, "")
    .replace(/!?\[\[([^[\]\n]+)\]\]/g, (whole, inner: string) => {
      const link = parseWikilink(inner);
      return whole === text && mediaKindOf(link.path) ? link.path : labelOf(link);
    })
    .trim();
}

function plainValue(value: Value): Value {
  if (Array.isArray(value)) return value.map(plainValue);
  if (isTable(value)) return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, plainValue(inner)]));
  return typeof value === "string" ? plainText(value) : value;
}

/** Properties lose their comments. A link in one becomes its label, or the path of the picture or recording that it names. */
export const plainProperties = (fields: Field[]): Field[] =>
  fields.map((field) => ({ ...field, value: plainValue(field.value) }));
