import { posix } from "node:path";

// Obsidian's links are stored as relative URLs. A query marks those that do more than name a file.

/** A note whose text is shown in place. */
export const EMBED = "?embed";
/** A heading or a block of the same note. */
export const SAME_NOTE = "?self";
export const TAG = "?tag=";

export const isEmbed = (url: string): boolean => /^[^?#]*\?embed(?:#|$)/.test(url);

/** The URL as its author would recognise it. */
export const withoutMark = (url: string): string => url.replace(/\?(?:embed|self)(?=#|$)/, "");

/** Splits `Folder/Note#Heading#Subheading|Label`. In a table, the bar is escaped. */
export function parseWikilink(inner: string) {
  const [target = "", ...labels] = inner.split(/\\?\|/).map((part) => part.trim());
  const [path = "", ...fragments] = target.split("#").map((part) => part.trim());
  return { path: path.replace(/^\/+/, ""), fragments: fragments.filter(Boolean), labels: labels.filter(Boolean) };
}

export type Wikilink = ReturnType<typeof parseWikilink>;

const encode = (text: string) => encodeURIComponent(text.toWellFormed());

export function urlOf({ path, fragments }: Wikilink, mark = path ? "" : SAME_NOTE): string {
  const last = fragments.at(-1);
  return path.split("/").map(encode).join("/") + mark + (last ? `#${encode(last)}` : "");
}

export function labelOf({ path, fragments, labels }: Wikilink): string {
  const name = posix.basename(path).replace(/\.md$/i, "");
  const headings = fragments.filter((part) => !(name && part.startsWith("^")));
  return labels.join("|") || [name, ...headings].filter(Boolean).join(" > ");
}

/** For front matter, where a link cannot be shown. */
export const withoutWikilinks = (text: string): string =>
  text.replace(/!?\[\[([^[\]\n]+)\]\]/g, (_, inner: string) => labelOf(parseWikilink(inner)));

/** A property such as `image: "[[cover.png]]"`. */
export function unbracketed(value: string): string {
  const inner = /^!?\[\[([^[\]]+)\]\]$/.exec(value)?.[1];
  return inner ? parseWikilink(inner).path : value;
}
