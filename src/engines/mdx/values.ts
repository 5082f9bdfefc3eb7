import { restoreFragments } from "../../content/render/fragments.js";
import { xmlText } from "../listings.js";

/** Thrown for an expression whose value only running code could give. */
export class Unknown extends Error {}

/** Markdown that an element has produced. */
export class Markup {
  constructor(readonly markdown: string) {}
}

/** An imported picture or other file, with the `src` that Astro gives it. */
export class ImportedFile {
  constructor(readonly src: string) {}
}

/** An imported Markdown or MDX file. */
export class Included {
  constructor(readonly path: string) {}
}

export type Props = Record<string, unknown>;

export const isRecord = (value: unknown): value is Props => typeof value === "object" && value !== null;

const asEntity = (character: string) => `&#${character.charCodeAt(0)};`;

/** Escapes text so that Markdown shows it as it is. */
export const literal = (text: string): string => text.replace(/[\n!#$&*+:<=>[-`{|}~]|^-|(?<=^\d+)[.)]/g, asEntity);

/** What a value shows among an element's children. As in JSX, booleans and null show nothing. */
export function markdownOf(value: unknown): string {
  if (value instanceof Markup) return value.markdown;
  return Array.isArray(value)
    ? value.map(markdownOf).join("")
    : typeof value === "boolean"
      ? ""
      : literal(textOf(value));
}

/** A value as the text of an attribute. */
export function textOf(value: unknown): string {
  if (value instanceof ImportedFile) return value.src;
  if (value instanceof Markup) return xmlText(restoreFragments(value.markdown)).trim();
  if (Array.isArray(value)) return value.map(textOf).filter(Boolean).join(", ");
  return value === undefined || typeof value === "object" || typeof value === "function" ? "" : String(value);
}
