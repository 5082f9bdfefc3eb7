import { tagUrl } from "../blog/links.js";
import { plainText } from "../markdown/tree.js";
import { childOf, textOf, type XmlRecord } from "../xml-records.js";

export const MAIN_MENU = /primary|main|header|top|haupt|principal/;

export interface MenuItem {
  menu: string;
  order: number;
  isTop: boolean;
  title: string;
  type: string;
  /** A URL, or the id of an entry or of a term. */
  target: string;
}

export function menuItemOf(item: XmlRecord, meta: Map<string, string[]>): MenuItem {
  const field = (name: string) => meta.get(`_menu_item_${name}`)?.[0] ?? "";
  return {
    menu: childOf(item, "category")?.attributes.nicename ?? "",
    order: Number(textOf(item, "wp:menu_order")),
    isTop: !Number(field("menu_item_parent")),
    title: plainText(textOf(item, "title")),
    type: field("type"),
    target: field("type") === "custom" ? field("url") : field("object_id"),
  };
}

/** The export does not say which menu the theme showed, so this picks the only one, or one with a name like "main". */
export function menuOf(items: MenuItem[], published: Set<string>, termNamed: (id: string) => string | undefined) {
  const menus = [...new Set(items.map(({ menu }) => menu))];
  const main = menus.length === 1 ? menus[0] : menus.find((name) => MAIN_MENU.test(name));
  return items
    .filter(({ menu, isTop }) => menu === main && isTop)
    .sort((a, b) => a.order - b.order)
    .flatMap(({ title, type, target }) => {
      if (type === "post_type") return published.has(target) ? { title, url: `/?p=${target}` } : [];
      const term = type === "taxonomy" ? termNamed(target) : undefined;
      if (term) return { title: title || term, url: tagUrl(term) };
      return type === "custom" && title && /^[^#]/.test(target) ? { title, url: target } : [];
    });
}
