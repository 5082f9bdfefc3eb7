import { compareText } from "../../support/text.js";
import { plainText } from "../markdown/tree.js";
import { textOf, type XmlRecord } from "../xml-records.js";
import { blocksIn, valueIn } from "./blocks.js";
import { MAIN_MENU, type MenuItem } from "./menu.js";

/** A block theme's menu: a `wp_navigation` item, whose content is blocks. */
export interface Navigation {
  id: string;
  slug: string;
  date: string;
  content: string;
}

export interface TopPage {
  id: string;
  title: string;
  order: number;
}

interface Found {
  navigations: Navigation[];
  headerNavigation: string;
  topPages: TopPage[];
  menuItems: MenuItem[];
  terms: { nameWithId(id: string): string | undefined };
}

type Link = Pick<MenuItem, "title" | "type" | "target">;

export const navigationOf = (item: XmlRecord): Navigation => ({
  id: textOf(item, "wp:post_id"),
  slug: textOf(item, "wp:post_name"),
  date: textOf(item, "wp:post_date"),
  content: textOf(item, "content:encoded"),
});

/** The id of the menu that a template shows, or "". */
export const navigationIdIn = (template: string): string =>
  valueIn([...blocksIn(template)].find(({ name }) => name === "navigation")?.settings, "ref");

function linksOf(name: string, settings: unknown, { topPages, terms }: Found): Link[] {
  const title = plainText(valueIn(settings, "label"));
  if (name === "home-link") return [{ title: title || "Home", type: "custom", target: "/" }];
  if (name === "page-list")
    return topPages
      .toSorted((a, b) => a.order - b.order || compareText(a.title, b.title))
      .map(({ id }) => ({ title: "", type: "post_type", target: id }));
  if (name !== "navigation-link" && name !== "navigation-submenu") return [];
  const id = valueIn(settings, "id");
  const kind = valueIn(settings, "kind");
  // The block keeps the URL that its target had when it was added, so the id is more reliable.
  if (id && kind === "post-type") return [{ title, type: "post_type", target: id }];
  if (id && kind === "taxonomy" && terms.nameWithId(id)) return [{ title, type: "taxonomy", target: id }];
  return [{ title, type: "custom", target: valueIn(settings, "url") }];
}

/**
 * The top level of the menu that the header names, or else of the main or the newest one, as WordPress chooses it.
 * Undefined if a classic menu should be used instead.
 */
export function navigationItems(found: Found): MenuItem[] | undefined {
  const newestFirst = found.navigations.toSorted((a, b) => compareText(b.date, a.date));
  const inHeader = newestFirst.find(({ id }) => id === found.headerNavigation);
  const menu = inHeader ?? newestFirst.find(({ slug }) => MAIN_MENU.test(slug)) ?? newestFirst[0];
  const blocks = [...blocksIn(menu?.content ?? "")].filter(({ depth }) => depth === 0);
  // WordPress makes a bare list of pages by itself, even on a site that goes on to use a classic theme.
  const isAutomatic = !inHeader && blocks.every(({ name }) => name === "page-list");
  if (!menu || (isAutomatic && found.menuItems.length > 0)) return undefined;
  return blocks
    .flatMap(({ name, settings }) => linksOf(name, settings, found))
    .map((link, order) => ({ ...link, menu: menu.slug, order, isTop: true }));
}
