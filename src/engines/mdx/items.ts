import { FORMATS } from "../../content/formats.js";
import { fragment } from "../../content/render/fragments.js";
import { isPicture } from "../paths.js";
import { isFields } from "../script/values.js";
import { isSecret } from "../tags/names.js";
import { isProse } from "../tags/sort-arguments.js";
import { picture, startTag } from "./html.js";
import { isImportedFile, Markup, markdownOf, type Props, textOf } from "./values.js";

// A shortcode's arguments are texts, but a component also takes lists and objects, as a gallery or a timeline does.

const LINK_KEY = /^(?:href|link|url)$/;
const TEXT_KEY =
  /^(?:title|name|label|heading|caption|text|content|body|desc(?:ription)?|summary|date|year|author|quote|question|answer|value)$/;
const UNSHOWN_KEY = /^(?:alt|icon|options|config|sizes|.*(?:[cC]lass(?:Name|es)?|[sS]tyles?)|.*:.*)$/;
const HEADER_KEY = /^(?:head(?:ers?|ings)?|columns)$/;
const FILE_NAME = /\.([a-z]{1,6})$/;

const isShown = (key: string) => !UNSHOWN_KEY.test(key) && !isSecret(key);
const isText = (value: unknown) => value instanceof Markup || (typeof value === "string" && isProse(value));
const isPictureSource = (value: unknown) =>
  (typeof value === "string" || isImportedFile(value)) && isPicture(textOf(value).replace(/\?.*/, ""));
const isGrid = (value: unknown): value is unknown[][] =>
  Array.isArray(value) && value.length > 0 && value.every((row) => Array.isArray(row) && !row.some(isFields));

export function codeBlock(code: string, language: unknown, title: unknown): string {
  const name = textOf(language).replace(/[^\w+#-]/g, "") || "text";
  const caption = title ? ` title="${textOf(title).replace(/["`\n]/g, "")}"` : "";
  return FORMATS.mdx.codeBlock(code.replace(/^\n|\n\s*$/g, ""), name + caption, "");
}

/** Code is under the key `code`, or under a file's name as a playground takes it. */
function codeIn(key: string, value: unknown, owner: Props): string | undefined {
  const [, extension] = FILE_NAME.exec(key) ?? [];
  const code = extension && isFields(value) && !value.hidden ? value.code : value;
  if (typeof code !== "string") return undefined;
  if (extension) return codeBlock(code, extension, key);
  return key === "code" && code.includes("\n") ? codeBlock(code, owner.lang ?? owner.language, "") : undefined;
}

function table(rows: unknown[][], header: unknown): string {
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const [first = [], ...rest] = Array.isArray(header) ? [header, ...rows] : rows;
  const line = (row: unknown[]) => `| ${row.map((cell) => markdownOf(cell).replaceAll("\n", " ")).join(" | ")} |`;
  const head = Array.from({ length: width }, (_, at) => first[at]);
  return [line(head), `|${"-|".repeat(width)}`, ...rest.map(line)].join("\n");
}

function itemOf(item: Props): string[] {
  if (item.hidden || item.draft) return [];
  const { plain, blocks } = splitProps(item);
  const entries = Object.entries(plain).filter(([key]) => isShown(key));
  const [src, ...otherPictures] = entries.map(([, value]) => value).filter(isPictureSource);
  const href = entries.find(([key, value]) => LINK_KEY.test(key) && value !== src)?.[1];
  const [label, ...texts] = [
    ...entries.filter(([key]) => TEXT_KEY.test(key)),
    ...entries.filter(([key, value]) => !TEXT_KEY.test(key) && isText(value) && !isPictureSource(value)),
  ].flatMap(([, value]) => markdownOf(value) || []);
  const title = href ? fragment(startTag("a", { href })) + (label ?? markdownOf(href)) + fragment("</a>") : label;
  const pictures = [src && picture({ src, alt: item.alt }), ...otherPictures.map((one) => picture({ src: one }))];
  const line = [...pictures, title, ...texts].filter(Boolean).join(" ");
  return [...(line ? [line] : []), ...blocks];
}

function itemsIn(value: unknown): string[] {
  if (isFields(value)) return isImportedFile(value) ? [] : itemOf(value);
  if (!Array.isArray(value)) return [];
  if (value.some(isText) && !value.some((item) => isFields(item) || isPictureSource(item)))
    return [value.map((item) => `- ${markdownOf(item)}`).join("\n")];
  return value.flatMap((item) => (isPictureSource(item) ? picture({ src: item }) : itemsIn(item)));
}

/** Turns the props that hold lists, objects or code into blocks of Markdown, and returns the others as they are. */
export function splitProps(props: Props): { plain: Props; blocks: string[] } {
  const entries = Object.entries(props);
  const [headerKey, header] = entries.find(([key, value]) => HEADER_KEY.test(key) && Array.isArray(value)) ?? [];
  const hasGrid = entries.some(([, value]) => isGrid(value));
  const plain: [string, unknown][] = [];
  const blocks = entries.flatMap(([key, value]) => {
    if (hasGrid && key === headerKey) return [];
    const made = isShown(key)
      ? (codeIn(key, value, props) ?? (isGrid(value) ? table(value, header) : itemsIn(value)))
      : [];
    if (made.length === 0) plain.push([key, value]);
    return made;
  });
  return { plain: Object.fromEntries(plain), blocks };
}
