import { FORMATS } from "../../content/formats.js";
import type { Table } from "../../content/front-matter/field.js";
import { splitFrontMatter } from "../../content/front-matter/split.js";
import { orElse } from "../../support/errors.js";
import { encodePath } from "../../support/urls.js";
import { listAt, textsAt } from "../data.js";
import { logoPathsIn, menuItem, type Navigation, type OpenBlog, servedLogo } from "../navigation.js";
import { profileLinksIn, type TitledLink } from "../profile-links.js";

/** What pelican-quickstart writes as examples. */
const EXAMPLE =
  /^#?$|^https?:\/\/(?:www\.)?(?:getpelican\.com|python\.org|jinja\.pocoo\.org|palletsprojects\.com\/p\/jinja)\/?$/;
/** A longer blogroll would crowd the menu. */
const MAX_BLOGROLL = 5;

/** The pairs of a title and an address in a setting such as `SOCIAL`. */
function pairsIn(config: Table, key: string): TitledLink[] {
  return listAt(config[key]).flatMap((pair) => {
    const [title = "", url = ""] = textsAt(pair);
    return title.trim() && !EXAMPLE.test(url) ? { title, url } : [];
  });
}

/** The addresses of the pages that Pelican lists in its menu. */
async function listedPages({ blogFiles, roleOf, read }: OpenBlog, paths: string[]): Promise<string[]> {
  const texts = await blogFiles.read(paths.filter((path) => roleOf(path).is === "entry"));
  return [...texts].flatMap(([path, text]) => {
    const role = roleOf(path);
    if (role.is !== "entry") return [];
    const { place } = role;
    const lines = text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
    const fields = orElse([], () => (FORMATS[place.format].split ?? splitFrontMatter)(lines).fields ?? []);
    const reading = read({ path, place, fields, title: null, firstSeen: "1970-01-01T00:00:00Z" }, []);
    const isListed = reading && !(reading.draft || reading.isInDoubt || reading.unlisted || reading.language);
    return isListed && reading.url !== "/" ? encodePath(reading.url) : [];
  });
}

/** `LINKS` is a blogroll, so it goes in the menu and not among the profile links, which claim to be the author's own. */
export async function readNavigation(blog: OpenBlog, config: Table, pages: string[]): Promise<Navigation> {
  const items = pairsIn(config, "MENUITEMS");
  const blogroll = pairsIn(config, "LINKS")
    .filter(({ url }) => !items.some((item) => `${item.url}/`.startsWith(url)))
    .slice(0, MAX_BLOGROLL);
  const asMenu = (pairs: TitledLink[]) => pairs.flatMap(({ title, url }) => menuItem(title, url, blog.url));
  const hasMenu = items.length + blogroll.length > 0;
  const listed = hasMenu && config.DISPLAY_PAGES_ON_MENU !== false ? await listedPages(blog, pages) : [];
  return {
    menu: hasMenu ? [...asMenu(items), ...listed, ...(items.length > 0 ? [] : ["/archive/"]), ...asMenu(blogroll)] : [],
    links: profileLinksIn(pairsIn(config, "SOCIAL")),
    logo: servedLogo(blog, logoPathsIn([config.SITELOGO, config.SITE_LOGO], blog.url)),
  };
}
