import type { Table } from "../../content/front-matter/field.js";
import { at, merge, tableAt, textAt } from "../data.js";
import { logoPathsIn, menuIn, type Navigation, type OpenBlog, readThemeFiles, servedLogo } from "../navigation.js";
import { profileLinksIn } from "../profile-links.js";

/** Reads the menu and the profile from the theme's settings, of which a later source overrides an earlier one. */
export async function readNavigation(blog: OpenBlog, config: Table, root: string): Promise<Navigation> {
  const name = textAt(config, "theme") ?? "landscape";
  const paths = [`themes/${name}/_config.yml`, `${root}_data/${name}.yml`, `_config.${name}.yml`];
  const sources = [...(await readThemeFiles(blog.blogFiles, paths)), config.theme_config];
  const theme = sources.map((source) => tableAt(source)).reduce(merge, {});
  const valuesAt = (...keys: string[]) => keys.map((key) => at(theme, ...key.split(".")));
  return {
    menu: menuIn(valuesAt("menu", "navbar.menu", "navbar.links", "nav").find(Boolean), blog.url),
    links: profileLinksIn(...valuesAt("social", "social_links", "social_contact", "about.icons")),
    logo: servedLogo(blog, logoPathsIn(valuesAt("logo", "nav.logo", "avatar", "about.avatar"), blog.url)),
  };
}
