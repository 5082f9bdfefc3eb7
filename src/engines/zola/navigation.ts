import { posix } from "node:path";
import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { isExternal } from "../../support/urls.js";
import { at, listAt, tableAt, textAt } from "../data.js";
import {
  logoPathsIn,
  type MenuItem,
  menuItem,
  type Navigation,
  type OpenBlog,
  readPages,
  servedLogo,
} from "../navigation.js";
import { profileLinksIn, serviceKeysOf } from "../profile-links.js";
import { ROOT } from "./content.js";

// Zola has no menus, so each theme has its own key in [extra]. Their items are much alike.
const MENU = /^(?!footer)(?:(?:\w+_)?(?:menu|nav)|(?:menu|nav|navbar)_(?:items|links)|navbar|navigation|sections)$/;
const PROFILES = /^(?:\w+_)?socials?(?:_(?:links|icons|media))?$/;

const valuesUnder = (table: Value | undefined, keys: RegExp): Value[] =>
  Object.entries(isTable(table) ? table : {}).flatMap(([key, value]) => (keys.test(key) ? [value] : []));

/** A submenu's items take its place. */
function itemsIn(value: Value | undefined, language: string): { title: string | undefined; target: string }[] {
  return listAt(value).flatMap((item) => {
    const nested = ["links", "items", "menu", "children"].map((key) => at(item, key)).find(Array.isArray);
    if (nested) return itemsIn(nested, language);
    const first = (...keys: string[]) => keys.map((key) => textAt(item, key)).find(Boolean);
    const target = first("url", "path", "link", "href");
    const title = first("name", "title", "text", "label", `name_${language}`)?.replace(/^[/|](?=\w)|\|$/g, "");
    return target ? { title, target } : [];
  });
}

/** Themes mark the site's address with `$BASE_URL` or `@base`, and add the slashes themselves. */
function addressOf(target: string): string {
  if (isExternal(target) || target.startsWith("#")) return target;
  const path = target.replace(/^(?:\$BASE_URL|@base)/, "");
  return posix.join("/", path, /[.#?][^/]*$/.test(path) ? "" : "/");
}

async function readMenu(blog: OpenBlog, extra: Table, language: string): Promise<MenuItem[]> {
  const menus = [...valuesUnder(extra, MENU), ...valuesUnder(extra.menus, /^(?!.*footer)/)];
  const items = menus.map((menu) => itemsIn(menu, language)).find((found) => found.length > 0) ?? [];
  const fileOf = (target: string) => (target.startsWith("@/") ? ROOT + target.slice(2) : undefined);
  const pages = await readPages(
    blog,
    items.flatMap(({ target }) => fileOf(target) ?? []),
  );
  return items.flatMap(({ title, target }) => {
    const file = fileOf(target);
    return menuItem(title, file ? pages.find(({ path }) => path === file)?.url : addressOf(target), blog.url);
  });
}

/** `extra` is the site's own, because a theme's defaults are samples. `home` is the home page's front matter. */
export async function readNavigation(
  blog: OpenBlog,
  extra: Table,
  home: Table | undefined,
  language: string,
): Promise<Navigation> {
  const tables = [extra, extra.footer, extra.profile, ...Object.values(tableAt(extra, "profiles")).slice(0, 1)];
  const profiles = tables.flatMap((table) => valuesUnder(table, PROFILES));
  const logos = [extra.logo, extra.avatar, at(home, "extra", "avatar")];
  return {
    menu: await readMenu(blog, extra, language),
    links: profileLinksIn(...profiles, at(home, "extra", "links"), serviceKeysOf(extra)),
    logo: servedLogo(blog, logoPathsIn(logos, blog.url)),
  };
}
