import { fragment } from "../../content/render/fragments.js";
import { isPicture } from "../paths.js";
import { picture, startTag } from "./html.js";
import { ImportedFile, isRecord, Markup, markdownOf, type Props, textOf } from "./values.js";

const LINK_KEY = /^(?:href|link|url)$/;
const TEXT_KEY =
  /^(?:title|name|label|heading|caption|text|content|body|desc(?:ription)?|summary|date|year|author|quote|question|answer|value)$/;

const isTable = (value: unknown): value is Props =>
  isRecord(value) && !Array.isArray(value) && !(value instanceof ImportedFile || value instanceof Markup);
const isPictureSource = (value: unknown) =>
  (typeof value === "string" || value instanceof ImportedFile) && isPicture(textOf(value).replace(/\?.*/, ""));

function itemOf(item: Props): string[] {
  const entries = Object.entries(item);
  const src = Object.values(item).find(isPictureSource);
  const href = entries.find(([key, value]) => LINK_KEY.test(key) && value !== src)?.[1];
  const [label, ...texts] = entries.flatMap(([key, value]) => (TEXT_KEY.test(key) && markdownOf(value)) || []);
  const title = href ? fragment(startTag("a", { href })) + (label ?? markdownOf(href)) + fragment("</a>") : label;
  const line = [src && picture({ src, alt: item.alt }), title, ...texts].filter(Boolean).join(" ");
  return [...(line ? [line] : []), ...Object.values(item).flatMap(itemsIn)];
}

/** A paragraph of Markdown for each picture or table in a prop, as a gallery, a timeline or a list of cards takes them. */
export function itemsIn(value: unknown): string[] {
  if (isTable(value)) return itemOf(value);
  if (!Array.isArray(value)) return [];
  return value.flatMap((item) => (isPictureSource(item) ? picture({ src: item }) : itemsIn(item)));
}
