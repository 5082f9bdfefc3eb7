import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { splitFrontMatter } from "../../content/front-matter/split.js";
import { ContentError } from "../../content/problems.js";
import { tableOf, textAt } from "../data.js";
import { feedFormatOf } from "../feed-text.js";
import type { Cascade } from "./cascade.js";
import type { EleventyConfig } from "./config.js";
import { compileStrictly, filtersOf, languageOf, tryTemplate } from "./templates.js";

const SAMPLE_PAGE = { date: new Date(0), fileSlug: "a", filePathStem: "/a", outputFileExtension: "html" };

export const paginates = (text: string): boolean => /^---\s*\n(?:(?!---).*\n)*?pagination:/.test(text);

/** What a template's kind depends on. Unreadable front matter is reported later, when the file is read as a page. */
export function outlineOf(text: string): { isFeed: boolean; data: Table } {
  const isFeed = feedFormatOf(text) !== undefined;
  try {
    return { isFeed, data: tableOf(splitFrontMatter(text).fields ?? []) };
  } catch (error) {
    if (!(error instanceof ContentError)) throw error;
    return { isFeed, data: {} };
  }
}

/** `list` for a feed and for a page of each tag, `file` for what writes no HTML, and `data` for a page of each item. */
export function kindOf(
  path: string,
  { isFeed, data }: ReturnType<typeof outlineOf>,
  { global, feedLayoutOf }: Cascade,
  config: EleventyConfig,
): "page" | "list" | "file" | "data" {
  if (isFeed || feedLayoutOf(data) || /^collections(?:\.tag\w*)?$/i.test(textAt(data, "pagination", "data") ?? ""))
    return "list";
  const permalink = textAt(data, "eleventyComputed", "permalink") ?? textAt(data, "permalink") ?? "";
  const language = languageOf(path, textAt(data, "templateEngineOverride"), config);
  const context = { ...global, ...data, page: SAMPLE_PAGE };
  const address = permalink && tryTemplate(() => compileStrictly(permalink, language, filtersOf(""))(context));
  // A name that comes from data which Inkhook has not read could have any extension.
  const isUnnamed = permalink.trimEnd().endsWith("}}") && posix.basename(address) === "";
  if (isUnnamed || [permalink, address].some((name) => /\.(?!html?$)[a-z]{2,11}$/.test(name))) return "file";
  return textAt(data, "pagination", "size") === "1" ? "data" : "page";
}
