import { posix } from "node:path";
import { isTable, type Table, type Value } from "../content/front-matter/field.js";
import type { Role } from "../content/layout.js";
import type { ReadPage } from "../content/reading.js";
import { readProfileAddress } from "../content/settings/profile.js";
import { addressOf, encodePath, withoutBase } from "../support/urls.js";
import type { BlogFiles } from "./blog-files.js";
import { fieldsOf, readDataFolder, readFrontMatter, tableAt, textAt } from "./data.js";
import { orIfFailing } from "./feed-template.js";
import { isPicture } from "./paths.js";
import type { TitledLink } from "./profile-links.js";

const MAX_THEME_KEYS = 500;

/** An address alone takes the title of its page. */
export type MenuItem = string | TitledLink;

/** What a blog's theme showed around its pages. */
export interface Navigation {
  menu: MenuItem[];
  /** The menus of its other languages. */
  menuByLanguage?: Record<string, MenuItem[]>;
  links: TitledLink[];
  logo: string | undefined;
}

/** A blog whose pages and files can be looked up. */
export interface OpenBlog {
  blogFiles: BlogFiles;
  /** The site's address, without a trailing slash. */
  url: string | undefined;
  roleOf(path: string): Role;
  read: ReadPage;
}

function parseThemeFile(path: string, text: string): Value {
  const parse = (part: string) => readDataFolder("", new Map([[`it${posix.extname(path)}`, part]])).it;
  // Other YAML parsers allow more, and the sample settings of Hexo's theme Fluid rely on that in one key.
  const parts = () => (/\.ya?ml$/.test(path) ? text.split(/^(?=[\w-]+:)/m, MAX_THEME_KEYS) : []);
  return parse(text) ?? Object.fromEntries(parts().flatMap((part) => Object.entries(tableAt(parse(part)))));
}

/** Reads settings that only affect the look of the site, so whatever cannot be parsed is left out. */
export async function readThemeFiles(blogFiles: BlogFiles, paths: string[]): Promise<Value[]> {
  const texts = await blogFiles.read(paths);
  return [...texts].map(([path, text]) => parseThemeFile(path, text));
}

/** The front matter and the address of each of these files that is a public page. */
export async function readPages({ blogFiles, roleOf, read }: OpenBlog, paths: string[]) {
  return [...(await blogFiles.read(paths))].flatMap(([path, text]) => {
    const role = roleOf(path);
    const data = orIfFailing<Table | null>(null, () => readFrontMatter(path, text));
    if (role.is !== "entry" || !data) return [];
    const page = { path, place: role.place, fields: fieldsOf(data), title: textAt(data, "title") ?? null };
    const reading = read({ ...page, firstSeen: new Date(0).toISOString() }, []);
    return reading && !reading.draft ? { path, data, url: encodePath(reading.url), home: reading.home } : [];
  });
}

/** Reads an address from a theme's settings. One on the site itself loses its host and sub-path. */
function readAddress(written: string, siteUrl: string | undefined) {
  const { origin = "", base = "" } = siteUrl ? addressOf(siteUrl) : {};
  const isOwn = siteUrl !== undefined && `${written}/`.startsWith(`${siteUrl}/`);
  const address = readProfileAddress(isOwn ? written.slice(origin.length) : written);
  return address.is === "local" ? { ...address, path: withoutBase(address.path, base) } : address;
}

/** Empty for an item that only opens a submenu or runs a script. */
export function menuItem(title: string | undefined, written: string | undefined, siteUrl?: string): MenuItem[] {
  if (!written || written.startsWith("#")) return [];
  const address = readAddress(written, siteUrl);
  if (address.is === "invalid") return [];
  const url = address.is === "local" ? encodePath(address.path) : address.url;
  const text = title?.replace(/<[^<>]*>/g, "").trim();
  return [text ? { title: text, url } : url];
}

/** Reads a list of `{ title, url }` or a table of `Title: url || icon`. Submenus are flattened. */
export function menuIn(value: Value | undefined, siteUrl: string | undefined, key = ""): MenuItem[] {
  const before = (text: string | undefined) => text?.split("||")[0]?.trim();
  function itemOf(title: string | undefined, target: string | undefined): MenuItem[] {
    // A theme looks up a lower-case name such as `archives` in its translations.
    const isKey = /^[a-z]+$/.test(title ?? "") && target?.startsWith("/");
    return menuItem(isKey ? undefined : before(title), before(target), siteUrl);
  }
  if (Array.isArray(value)) return value.flatMap((item) => menuIn(item, siteUrl));
  if (!isTable(value)) return typeof value === "string" ? itemOf(key, value) : [];
  const first = (...keys: string[]) => keys.map((name) => textAt(value, name)).find(Boolean);
  const target = first("url", "link", "path", "href", "permalink");
  const below = value.children ?? value.submenu ?? value.submenus;
  if (target === undefined && below === undefined)
    return Object.entries(value).flatMap(([name, inner]) => menuIn(inner, siteUrl, name));
  return [...itemOf(first("title", "name", "text", "label", "key") ?? key, target), ...menuIn(below, siteUrl)];
}

/** The paths of the pictures that these settings name. A picture on another host is left out. */
export function logoPathsIn(settings: (Value | undefined)[], siteUrl: string | undefined): string[] {
  return settings.flatMap((value) => {
    if (isTable(value) && (value.enable ?? value.enabled) === false) return [];
    const written = textAt(value) ?? ["src", "img", "url"].map((key) => textAt(value, key)).find(Boolean);
    const address = readAddress(written ?? "", siteUrl);
    return address.is === "local" && isPicture(address.path) ? address.path : [];
  });
}

/** The first of these paths at which the blog serves a file. */
export function servedLogo({ blogFiles, roleOf }: OpenBlog, paths: string[]): string | undefined {
  const found = paths.find((url) =>
    blogFiles.paths.some((path) => {
      const role = path.endsWith(posix.basename(url)) ? roleOf(path) : undefined;
      return role?.is === "public" && role.url === url;
    }),
  );
  return found && encodePath(found);
}
