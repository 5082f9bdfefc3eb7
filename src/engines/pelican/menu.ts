import { FORMATS } from "../../content/formats.js";
import type { Table } from "../../content/front-matter/field.js";
import { splitFrontMatter } from "../../content/front-matter/split.js";
import type { Role } from "../../content/layout.js";
import type { ReadPage } from "../../content/reading.js";
import { orElse } from "../../support/errors.js";
import type { BlogFiles } from "../blog-files.js";
import { listAt, textsAt } from "../data.js";

/** What pelican-quickstart writes as examples. */
const EXAMPLE =
  /^#?$|^https?:\/\/(?:www\.)?(?:getpelican\.com|python\.org|jinja\.pocoo\.org|palletsprojects\.com\/p\/jinja)\/?$/;
/** A longer blogroll would crowd the menu. */
const MAX_BLOGROLL = 5;

/** The pairs of a title and an address in a setting such as `SOCIAL`. */
export function linksIn(config: Table, key: string): Table[] {
  return listAt(config[key]).flatMap((pair) => {
    const [title = "", url = ""] = textsAt(pair);
    return title.trim() && !EXAMPLE.test(url) ? { title, url } : [];
  });
}

interface Pages {
  paths: string[];
  roleOf(path: string): Role;
  read: ReadPage;
}

/** The addresses of the pages that Pelican lists in its menu. */
async function listedPages(blogFiles: BlogFiles, { paths, roleOf, read }: Pages): Promise<string[]> {
  const texts = await blogFiles.read(paths.filter((path) => roleOf(path).is === "entry"));
  return [...texts].flatMap(([path, text]) => {
    const role = roleOf(path);
    if (role.is !== "entry") return [];
    const { place } = role;
    const fields = orElse([], () => (FORMATS[place.format].split ?? splitFrontMatter)(text).fields ?? []);
    const reading = read({ path, place, fields, title: null, firstSeen: "1970-01-01T00:00:00Z" }, []);
    const isListed = reading && !(reading.draft || reading.isInDoubt || reading.unlisted || reading.language);
    return isListed && reading.url !== "/" ? reading.url : [];
  });
}

/**
 * The `menu` setting, or undefined if Inkhook's usual menu will do. `LINKS` is a blogroll, so it goes here and not among
 * the profile links, which claim to be the author's own.
 */
export async function menuOf(config: Table, blogFiles: BlogFiles, pages: Pages) {
  const items = linksIn(config, "MENUITEMS");
  const blogroll = linksIn(config, "LINKS").slice(0, MAX_BLOGROLL);
  if (items.length + blogroll.length === 0) return undefined;
  const listed = config.DISPLAY_PAGES_ON_MENU === false ? [] : await listedPages(blogFiles, pages);
  const others = blogroll.filter(({ url }) => !items.some((item) => `${item.url}/`.startsWith(String(url))));
  return [...items, ...listed, ...(items.length > 0 ? [] : ["/archive/"]), ...others];
}
