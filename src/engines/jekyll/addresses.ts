import { posix } from "node:path";
import type { Moment } from "../../content/dates.js";
import type { Table } from "../../content/front-matter/field.js";
import { textAt } from "../data.js";
import { strftime } from "../dates.js";
import { addressOf, withoutExtension } from "../paths.js";
import { type Files, isPostType, type JekyllFile } from "./files.js";

export const STYLES = new Map([
  ["date", "/:categories/:year/:month/:day/:title:output_ext"],
  ["pretty", "/:categories/:year/:month/:day/:title/"],
  ["ordinal", "/:categories/:year/:y_day/:title:output_ext"],
  ["weekdate", "/:categories/:year/W:week/:short_day/:title:output_ext"],
  ["none", "/:categories/:title:output_ext"],
]);
const DATE_TOKENS = {
  ...{ year: "%Y", month: "%m", day: "%d", hour: "%H", minute: "%M", second: "%S", i_day: "%-d", i_month: "%-m" },
  ...{ short_month: "%b", long_month: "%B", short_year: "%y", w_year: "%G", week: "%V", w_day: "%u" },
  ...{ short_day: "%a", long_day: "%A", y_day: "%j" },
};

const hyphenate = (text: string, others: RegExp) => text.replace(others, "-").replace(/^-|-$/g, "");

export const slugify = (text: string): string => hyphenate(text, /[^\p{M}\p{L}\p{Nd}]+/gu).toLowerCase();

/** Escapes a URL, and keeps the escapes that it already has. */
export const escapeUrl = (url: string): string => encodeURI(url.toWellFormed()).replace(/%25(?=[0-9A-F]{2})/gi, "%");

export const dateTokens = (date: Moment) =>
  Object.fromEntries(Object.entries(DATE_TOKENS).map(([token, format]) => [token, () => strftime(date, format)]));

export function fill(pattern: string, values: Record<string, () => string>): string {
  const filled = pattern.replace(/:([a-z_]+)/g, (whole, written: string) => {
    const token = [written, written.replace(/_$/, "")].find((name) => Object.hasOwn(values, name));
    return token ? values[token]?.().replaceAll("%", "%25") + written.slice(token.length) : whole;
  });
  return `/${filled}`.replaceAll("..", "/").replaceAll("./", "").replace(/\/+/g, "/");
}

/** Pages and collections end as the posts' addresses do. */
function endingOf(config: Table): string {
  const style = textAt(config, "permalink") ?? "date";
  if (style === "pretty" || style.endsWith("/")) return "/";
  return ["date", "ordinal", "none"].includes(style) || style.endsWith(":output_ext") ? ":output_ext" : "";
}

export interface Naming {
  file: JekyllFile;
  permalink: string | undefined;
  slug: string;
  date: Moment;
  categories: string[];
}

/** The URL as Jekyll builds it, which may be escaped and may end in `index.html`. */
export function urlOf(
  { file, permalink, slug, date, categories }: Naming,
  config: Table,
  { collections }: Files,
): string {
  const name = withoutExtension(posix.basename(file.inner)).replace(/\.+$/, "");
  const output_ext = () => ".html";
  if (file.type === "pages") {
    const pattern = permalink ?? (name === "index" ? "/:path/" : `/:path/:basename${endingOf(config)}`);
    return fill(pattern, {
      path: () => posix.dirname(file.inner).replace(/^\.$/, ""),
      basename: () => name,
      output_ext,
    });
  }
  const isPost = isPostType(file.type);
  const style = textAt(config, "permalink") ?? "date";
  const usual = isPost ? (STYLES.get(style) ?? style) : `/:collection/:path${endingOf(config)}`;
  const joined = (map: (category: string) => string) => () => [...new Set(categories.map(map))].join("/");
  return fill(permalink ?? textAt(collections, isPost ? "posts" : file.type, "permalink") ?? usual, {
    ...dateTokens(date),
    output_ext,
    collection: () => (isPost ? "posts" : file.type),
    path: () => [...file.above, withoutExtension(file.below)].join("/"),
    name: () => slugify(name),
    title: () => hyphenate(slug, /[^\p{M}\p{L}\p{Nd}._~!$&'()+,;=@]+/gu),
    slug: () => slugify(slug),
    categories: joined((category) => category.toLowerCase()),
    slugified_categories: joined(slugify),
  });
}

/** A file with no front matter is copied. In a collection it follows that collection's pattern. */
export function staticUrlOf(file: JekyllFile, config: Table, { collections }: Files): string {
  if (file.type === "pages") return `/${file.inner}`;
  const pattern = textAt(collections, file.type, "permalink") ?? `/:collection/:path${endingOf(config)}`;
  const path = withoutExtension(file.below);
  const none = () => "";
  const values = {
    collection: () => file.type,
    path: () => path,
    name: () => posix.basename(path),
    title: none,
    output_ext: none,
  };
  return addressOf(fill(pattern, values).replace(/\/$/, "")) + posix.extname(file.inner);
}
