import { formatOf } from "../../content/formats.js";
import { isTable, type Value } from "../../content/front-matter/field.js";
import { asHtmlBlock } from "../../import/markdown/raw-html.js";
import { collapseSpaces, escapeHtml, shorten } from "../../support/text.js";
import { readableUrl } from "../../support/urls.js";
import { invalid, type Properties, textOf, urlOf, withoutEmpty } from "./properties.js";
import { markdownOfHtml, showsWithoutHtml, withBlocksConverted } from "./without-html.js";

// A Markdown body has three parts: a line for each link, the content, and a paragraph of photos. The links and photos
// are written in a form that an author would rarely type, so that they can be told from the content again.

/** Each link has a sign instead of words, because a blog may be in any language. */
const SIGNS = { "in-reply-to": "↪", "like-of": "♥", "repost-of": "↻", video: "▷", audio: "♪" };
const LINK_NAMES = Object.keys(SIGNS);
const LINK = new RegExp(`^<p>\\S+ <a class="u-(${LINK_NAMES.join("|")})" href="([^"]*)">[^<]*</a></p>$`);
const MARKDOWN_LINK = /^(\S) \[[^[\]]*\]\(<([^<>]+)>\)$/;
const INVISIBLE = /<!--.*?(?:-->|$)|<\/?(?:p|div|span|br)\b[^<>]*>|&nbsp;/gis;
const PHOTO = /^!\[([^[\]]*)\]\(<([^<>]+)>\)$/;
const HTML_CONTENT = /^<div>\n(.*)\n<\/div>$/s;
const MAX_LABEL_LENGTH = 80;

export const BODY_PROPERTIES = [...LINK_NAMES, "content", "photo"];

/** Makes a URL in the body absolute. */
export type Resolve = (written: string) => string;

const reference = (character: string) => `&#${character.charCodeAt(0)};`;
const escapeText = (text: string) => collapseSpaces(text).replace(/[\\`*_~^$[\]<>{]|&(?=#?\w+;)/g, reference);
const escapeUrl = (url: string) => url.replace(/&(?=#?\w+;)/g, reference);
const unescaped = (text: string) =>
  text.replace(/&(?:#(\d{2,3})|amp);/g, (_, code) => (code ? String.fromCharCode(Number(code)) : "&"));
const trimmed = (text: string) =>
  text
    .replace(/\r\n?/g, "\n")
    .replace(/^\s*\n/, "")
    .trimEnd();

function readLink(line: string): { name: string; url: string } | undefined {
  const [, mark, url = ""] = LINK.exec(line) ?? MARKDOWN_LINK.exec(line) ?? [];
  const [name] = Object.entries(SIGNS).find((pair) => pair.includes(mark ?? "")) ?? [];
  return name ? { name, url: unescaped(url) } : undefined;
}

/** Whether a reader would see nothing of a body. */
export const isBlankBody = (body: string, dropsHtml = false): boolean =>
  dropsHtml ? !showsWithoutHtml(body) : !body.replace(INVISIBLE, "").trim();

function split(body: string) {
  const lines = trimmed(body).split("\n");
  const start = lines.findIndex((line) => line !== "" && !readLink(line));
  const links = lines.splice(0, start === -1 ? lines.length : start).filter(Boolean);
  const photos = lines.splice(lines.findLastIndex((line) => !PHOTO.test(line)) + 1);
  return { links, content: lines.join("\n").trimEnd(), photos };
}

function readPhoto(line: string, resolve: Resolve): Value {
  const [, alt = "", written = ""] = PHOTO.exec(line) ?? [];
  const value = resolve(unescaped(written));
  return alt ? { value, alt: unescaped(alt) } : value;
}

export function readBody(path: string, body: string, resolve: Resolve): Properties {
  const format = formatOf(path);
  if (format !== "markdown")
    return withoutEmpty([["content", body.trim() ? [format === "html" ? { html: body } : body] : []]]);
  const { links, content, photos } = split(body);
  const matches = links.flatMap((line) => readLink(line) ?? []);
  const urlsOf = (name: string) => matches.filter((link) => link.name === name).map(({ url }) => url);
  // After a blank line, the element would hold Markdown again.
  const html = /\n[ \t]*\n/.test(content) ? undefined : HTML_CONTENT.exec(content)?.[1];
  return withoutEmpty([
    ...LINK_NAMES.map((name): [string, Value[]] => [name, urlsOf(name)]),
    ["content", content ? [html ? { html } : content] : []],
    ["photo", photos.map((line) => readPhoto(line, resolve))],
  ]);
}

const htmlIn = (content: Value) => (isTable(content) && typeof content.html === "string" ? content.html : undefined);

/** Text is taken as Markdown, which is also what a client gets as the source of a post. */
function writeContent(content: Value, dropsHtml: boolean, earlier: string): string {
  const html = htmlIn(content);
  const text = trimmed(html ?? textOf("content", content));
  if (!dropsHtml) return html === undefined ? text : asHtmlBlock(`<div>\n${text}\n</div>`);
  const markdown = html === undefined ? withBlocksConverted(text, earlier) : markdownOfHtml(text);
  if (isBlankBody(markdown, true) && !isBlankBody(text))
    throw invalid("This blog leaves out raw HTML, and nothing in this content can be written as Markdown.");
  return markdown;
}

function writeLink(name: string, sign: string, value: Value, hasContent: boolean, dropsHtml: boolean): string {
  const url = urlOf(name, value);
  // A post is named by its opening words, and a whole URL is not a word. Only a post without text is named by its link.
  const label = shorten(readableUrl(url).replace(hasContent ? /\/$/ : /^https?:\/\/|\/$/g, ""), MAX_LABEL_LENGTH);
  return dropsHtml
    ? `${sign} [${escapeText(label)}](<${escapeUrl(url)}>)`
    : `<p>${sign} <a class="u-${name}" href="${escapeHtml(url)}">${escapeHtml(label)}</a></p>`;
}

function writePhoto(photo: Value, written: Map<string, string>): string {
  const url = written.get(textOf("photo", photo, ["url"])) ?? escapeUrl(urlOf("photo", photo));
  return `![${escapeText(textOf("alt", isTable(photo) ? photo.alt : ""))}](<${url}>)`;
}

/** The body that an update replaces. */
export interface EarlierBody {
  path: string;
  body: string;
  resolve: Resolve;
}

/** `changed` names the properties to write. The other parts of an earlier body stay as they are. */
export function writeBody(
  properties: Properties,
  changed: string[],
  dropsHtml: boolean,
  earlier?: EarlierBody,
): string {
  const valuesOf = (name: string) => properties.get(name) ?? [];
  if (earlier && formatOf(earlier.path) !== "markdown") {
    const other = changed.find((name) => name !== "content" && BODY_PROPERTIES.includes(name));
    if (other) throw invalid(`This post is not in Markdown, so ${other} cannot be set. Change its content instead.`);
    return valuesOf("content")
      .map((content) => htmlIn(content) ?? textOf("content", content))
      .join("\n\n");
  }

  const parts = split(earlier?.body ?? "");
  // A picture of the blog keeps its path, because an absolute URL would not follow the blog to another address.
  const written = new Map(
    parts.photos
      .map((line) => PHOTO.exec(line)?.[2] ?? "")
      .map((url) => [earlier?.resolve(unescaped(url)) ?? url, url]),
  );
  const links = Object.entries(SIGNS).flatMap(([name, sign]) =>
    changed.includes(name)
      ? valuesOf(name).map((value) => writeLink(name, sign, value, properties.has("content"), dropsHtml))
      : parts.links.filter((line) => readLink(line)?.name === name),
  );
  const content = changed.includes("content")
    ? valuesOf("content").map((one) => writeContent(one, dropsHtml, parts.content))
    : [parts.content];
  const photos = changed.includes("photo") ? valuesOf("photo").map((one) => writePhoto(one, written)) : parts.photos;
  return `${[...links, ...content, photos.join("\n")].filter(Boolean).join("\n\n")}\n`;
}
