import { restoreFragments } from "../../content/render/fragments.js";
import { xmlText } from "../listings.js";
import { partly } from "../script/values.js";

/** Markdown that an element has produced. */
export class Markup {
  constructor(readonly markdown: string) {}
}

const FILE = Symbol("file");

/** An imported picture or other file, with the `src` that Astro gives it. Its size is unknown. */
export const importedFile = (src: string): Props => Object.assign(partly({ src }), { [FILE]: true });

export const isImportedFile = (value: unknown): value is { src: string } => isRecord(value) && FILE in value;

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
  if (isImportedFile(value)) return textOf(value.src);
  if (value instanceof URL) return value.href;
  if (value instanceof Date) return value.toJSON()?.replace("T00:00:00.000Z", "") ?? "";
  if (value instanceof Markup) return xmlText(restoreFragments(value.markdown)).trim();
  if (Array.isArray(value)) return value.map(textOf).filter(Boolean).join(", ");
  return ["string", "number", "boolean"].includes(typeof value) ? String(value) : "";
}
