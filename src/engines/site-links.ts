import { isTable, type Table, type Value } from "../content/front-matter/field.js";
import { isExternal } from "../support/urls.js";
import { at, setOnly, textAt, withLowerKeys } from "./data.js";

const MENU = /^(?:header|main|top|site)?_?(?:nav|menu)/;
const PROFILES = /social|^profile|^personal$/;
const MAX_DEPTH = 2;

function linksIn(value: Value | undefined): { title: string; url: string }[] {
  const list = [value, at(value, "links"), at(value, "items"), at(value, "top")].find(Array.isArray);
  // A table of addresses has the titles as its keys.
  const items: Value[] = list ?? Object.entries(isTable(value) ? value : {}).map(([title, url]) => ({ title, url }));
  return items.flatMap((item) => {
    const first = (...keys: string[]) => keys.map((key) => textAt(item, key)).find(Boolean);
    const title = first("title", "name", "text", "label", "platform");
    const url = first("url", "href", "path", "link");
    const isOff = [at(item, "active"), at(item, "enabled")].includes(false);
    return title && url && !isOff && /^(?:\/|https?:\/\/|mailto:)/.test(url) ? { title, url } : [];
  });
}

function find(table: Table, name: RegExp, depth = 0): { title: string; url: string }[] {
  const found = Object.entries(table).map(([key, value]) => {
    if (name.test(key)) return linksIn(value);
    return isTable(value) && depth < MAX_DEPTH ? find(value, name, depth + 1) : [];
  });
  return found.find((links) => links.length > 0) ?? [];
}

/** The `menu` and `links` settings, from a blog's own data, by the names that such lists usually have. */
export function menuAndLinksIn(data: Table): Table {
  const lower = withLowerKeys(data);
  const menu = find(lower, MENU).filter(({ url }) => url !== "/");
  const links = find(lower, PROFILES).filter(({ url }) => isExternal(url));
  return setOnly({ menu: menu.length > 0 ? menu : undefined, links: links.length > 0 ? links : undefined });
}
