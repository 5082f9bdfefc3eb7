import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { encodePath, isExternal } from "../../support/urls.js";
import { at, listAt, tableAt, textAt, textsAt, withLowerKeys } from "../data.js";
import {
  logoPathsIn,
  type MenuItem,
  menuItem,
  type Navigation,
  type OpenBlog,
  readPages,
  servedLogo,
} from "../navigation.js";
import { profileLinksIn } from "../profile-links.js";
import type { Language } from "./config.js";
import type { Content, ContentFile } from "./content.js";
import { languageTag, listAddress } from "./pages.js";

const MAIN_MENUS = ["main", "header", "nav", "navbar", "primary", "top"];
/** Reading every post to find a menu entry would slow each push, and few posts have one. */
const NEAR_THE_TOP = /^(?:pages?\/.*|[^/]+|[^/]+\/index\.[^/]+|.*\/_index\.[^/]+)$/;

const mayHaveMenu = (text: string) => /^\W*menus?\b/im.test(text);
const menusOf = (table: Table): Value | undefined => table.menus ?? table.menu;
const logicalPath = ({ folder, name }: ContentFile) =>
  `/${folder}${/^_?index$/.test(name) ? "" : name}`.replace(/\/$/, "").toLowerCase();
const refOf = (entry: Value) =>
  textAt(entry, "pageref")
    ?.replace(/^\/?/, "/")
    .replace(/(?:\/_?index)?\.md$|\/$/, "")
    .toLowerCase();

/** The pictures that themes show as the site's logo or its author's portrait. */
export function logosOf({ params, author }: Table, url: string | undefined): string[] {
  const keys = ["logo", "header.logo", "label.icon", "sidebar.avatar", "avatar", "author.image", "author.avatar"];
  const profile = at(params, "profilemode", "enabled") === true ? at(params, "profilemode", "imageurl") : undefined;
  return logoPathsIn([...keys.map((key) => at(params, ...key.split("."))), at(author, "image"), profile], url);
}

/** Hugo's order: by weight, with no weight last, and then by name. A submenu follows its parent. */
function inOrder(entries: Table[]): Table[] {
  const weightOf = ({ weight }: Table) => Number(weight) || Number.MAX_SAFE_INTEGER;
  const nameOf = (entry: Table) => textAt(entry, "name") ?? "";
  const sorted = entries.toSorted((a, b) => weightOf(a) - weightOf(b) || nameOf(a).localeCompare(nameOf(b), "en"));
  const parentOf = ({ parent }: Table) => parent && sorted.find((other) => (other.identifier ?? other.name) === parent);
  const tops = sorted.filter((entry) => !parentOf(entry));
  return tops.flatMap((top) => [top, ...sorted.filter((entry) => parentOf(entry) === top)]);
}

/** Reads the main menu of each language, from the settings and from front matter, and the theme's profile. */
export async function readNavigation(blog: OpenBlog, content: Content, languages: Language[]): Promise<Navigation> {
  const files = new Map(
    blog.blogFiles.paths.flatMap((path) => {
      const file = content.fileAt(path);
      return file?.isPage ? [[path, file] as const] : [];
    }),
  );
  const refs = languages.flatMap(({ config }) =>
    Object.values(tableAt(menusOf(config)))
      .flat()
      .map(refOf),
  );
  const pathsWhere = (test: (file: ContentFile) => boolean) =>
    [...files].flatMap(([path, file]) => (test(file) ? path : []));
  const peeked = await blog.blogFiles.peek(
    pathsWhere(({ inner }) => NEAR_THE_TOP.test(inner)),
    mayHaveMenu,
  );
  const pages = await readPages(blog, [
    ...[...peeked].flatMap(([path, hasMenu]) => (hasMenu ? path : [])),
    ...pathsWhere((file) => refs.includes(logicalPath(file))),
  ]);

  function entriesOf(name: string, language: Language): Table[] {
    const own = pages.filter(({ path }) => files.get(path)?.language === language);
    const ofSettings = listAt(menusOf(language.config), name)
      .filter(isTable)
      .map((entry): Table => {
        const ref = refOf(entry);
        const written = textAt(entry, "url") ?? "";
        // Themes put the language before an address that does not start at the root.
        const isRelative =
          /^[^/#]/.test(written) && !isExternal(written) && !`/${written}`.startsWith(`${language.prefix}/`);
        if (ref === undefined) return isRelative ? { ...entry, url: `${language.prefix}/${written}` } : entry;
        const page = own.find(({ path }) => logicalPath(files.get(path) as ContentFile) === ref);
        const list = listAddress(content, language, `${ref}/`.slice(1), "section");
        return { ...entry, url: page?.url ?? (written || encodePath(list.url)) };
      });
    const ofPages = own.flatMap(({ data, url }): Table[] => {
      const lower = withLowerKeys(data);
      const menus = menusOf(lower);
      const isIn = isTable(menus) ? Object.hasOwn(menus, name) : textsAt(menus).includes(name);
      const title = textAt(lower, "linktitle") ?? textAt(lower, "title") ?? "";
      return isIn ? [{ name: title, weight: lower.weight ?? 0, ...tableAt(menus, name), url }] : [];
    });
    return [...ofSettings, ...ofPages];
  }

  function menuOf(language: Language): MenuItem[] {
    const entries = MAIN_MENUS.map((name) => entriesOf(name, language)).find(({ length }) => length > 0) ?? [];
    return inOrder(entries).flatMap((entry) => menuItem(textAt(entry, "name"), textAt(entry, "url"), blog.url));
  }

  const [main, ...others] = languages as [Language, ...Language[]];
  const { params, author, social } = main.config;
  return {
    menu: menuOf(main),
    menuByLanguage: Object.fromEntries(others.map((language) => [languageTag(language), menuOf(language)])),
    links: profileLinksIn(
      ...["socialicons", "social", "socials", "sociallinks"].map((key) => at(params, key)),
      inOrder(listAt(menusOf(main.config), "social").filter(isTable)),
      at(params, "author", "links") ?? at(author, "links"),
      social,
    ),
    logo: servedLogo(blog, logosOf(main.config, blog.url)),
  };
}
