import { dateFields } from "../../content/entry-dates.js";
import { createFieldReader } from "../../content/fields.js";
import type { Value } from "../../content/front-matter/field.js";
import { DEFAULT_STYLE, type WritingStyle } from "../../content/writing-style.js";
import type { Collection } from "./collections.js";
import type { Schema } from "./schema.js";

export const STYLE: WritingStyle = { ...DEFAULT_STYLE, folder: "content/blog", isDated: false, needsTitle: true };

const EMPTY: Partial<Record<Schema["type"], Value>> = { string: "", array: [], boolean: false };

/** The key that a collection's schema has for the date of publication. */
export function dateKeyOf(collection: Collection | undefined): string | undefined {
  const shape = Object.entries(collection?.schema?.shape ?? {});
  const dated = shape.flatMap(([key, { type }]) => (type === "boolean" ? [] : { key, value: "2000-01-01", line: 1 }));
  return (
    dateFields(createFieldReader(dated))[0]?.key ??
    shape.find(([, { type, isRequired }]) => type === "date" && isRequired)?.[0]
  );
}

/** How to write a post that the schema of the blog's main collection accepts. */
export function styleOf(
  collection: Collection | undefined,
  folder: string,
  publicDir: string | undefined,
): WritingStyle {
  const shape = collection?.schema?.shape ?? {};
  const key = dateKeyOf(collection);
  const required = Object.entries(shape).flatMap(([name, { type, isRequired }]) =>
    isRequired && name !== key && name !== "title" && name !== "slug" && type in EMPTY ? [[name, EMPTY[type]]] : [],
  );
  return {
    ...STYLE,
    folder,
    mediaFolders: [`${publicDir ?? "public/"}images`, ":rootassets"],
    ...(key && { requiredDate: { key, isText: shape[key]?.type === "string" } }),
    requiredFields: Object.fromEntries(required),
    ...(shape.slug?.isRequired && { needsSlugKey: true }),
  };
}
