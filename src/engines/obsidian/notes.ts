import { posix } from "node:path";
import { asBoolean, createFieldReader } from "../../content/fields.js";
import type { Field } from "../../content/front-matter/field.js";
import { findFrontMatter } from "../../content/front-matter/split.js";
import type { Role } from "../../content/layout.js";
import { ContentError } from "../../content/problems.js";
import type { BlogFiles } from "../blog-files.js";
import { entryRole, IGNORED } from "../paths.js";

/** What a note's properties say, which is known before it is rendered. */
export interface Marks {
  /** `never` is for a file that is not even a draft. Unset if the note has no `publish` property. */
  publish?: "yes" | "no" | "never";
  /** It has a title or a date, as a blog's posts do. */
  isPostLike?: boolean;
}

export const isNote = (path: string): boolean => /\.md$/i.test(path);

/** Drawings, canvases and bases can hold the text of private notes, as can a copy of a note in another format. */
export const isNeverServed = (path: string): boolean =>
  /\.(?:canvas|base|excalidraw|excalidraw\.md|markdown|mdown|mkd|mdx|textile)$|\.md[.~][^/]*$(?<!\.md)/i.test(path);

/** A note that asks to be published gets its error reported. Any other stays private, without a word. */
function marksOfUnreadable(text: string): Marks {
  const [properties = ""] = text.trimStart().slice(3).split(/^---/m, 1);
  const values = [...properties.matchAll(/^["']?publish["']?[ \t]*[:=](.*)$/gim)].map(([, value]) => asBoolean(value));
  if (values.length === 0) return {};
  const isClosed = properties.length < text.trimStart().length - 3;
  return { publish: isClosed && values.every(Boolean) ? "yes" : "never" };
}

function marksOf(text: string): Marks {
  // Inkhook also reads mail headers as front matter, but in a note they are only text.
  if (!/^\s*(?:---|\+\+\+)/.test(text)) return {};
  let written: Field[];
  try {
    written = findFrontMatter(text)?.fields ?? [];
  } catch (error) {
    if (error instanceof ContentError) return marksOfUnreadable(text);
    throw error;
  }
  const fields = createFieldReader(written);
  if (written.some(({ key }) => key === "excalidraw-plugin")) return { publish: "never" };
  const flags = fields.all("publish").map(({ value }) => asBoolean(value));
  return {
    ...(flags.length > 0 && { publish: flags.every(Boolean) ? "yes" : "no" }),
    isPostLike: fields.first("title", "date") !== undefined,
  };
}

/** A note that is too large to read, or is a symlink, is missing from the result. */
export const readMarks = (blogFiles: BlogFiles, paths: string[]): Promise<Map<string, Marks>> =>
  blogFiles.peek(paths, marksOf);

/** A note's title is its file's name, unless it has a `title` property. */
function noteRole(inner: string, isPrivate: boolean): Role {
  const { dir, name } = posix.parse(inner);
  const defaultTitle = /^_?index$/i.test(name) ? posix.basename(dir) : name;
  const { place } = entryRole("markdown", inner);
  return { is: "entry", place: { ...place, ...(defaultTitle && { defaultTitle }), ...(isPrivate && { isPrivate }) } };
}

/** A note that is not marked is never rendered. `publish: false` makes a private draft, which the editor can open. */
export function roleByMarks(inner: string, marks: Marks | undefined, publishesAll: boolean): Role {
  const publish = marks?.publish ?? (publishesAll ? "yes" : "never");
  return publish === "never" ? IGNORED : noteRole(inner, publish === "no");
}
