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

const encode = (text: string) => encodeURIComponent(text.toWellFormed()).replaceAll("%3D", "=");

export function urlOf({ path, fragments }: Wikilink, mark = path ? "" : SAME_NOTE): string {
  return path.split("/").map(encode).join("/") + mark + fragments.map((part) => `#${encode(part)}`).join("");
}

export function labelOf({ path, fragments, labels }: Wikilink): string {
  const name = posix.basename(path).replace(/\.md$/i, "");
  const headings = fragments.filter((part) => !(name && part.startsWith("^")));
  return labels.join("|") || [name, ...headings].filter(Boolean).join(" > ");
}
