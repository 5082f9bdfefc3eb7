import { isTable, type Table, type Value } from "../content/front-matter/field.js";
import { at, withLowerKeys } from "./data.js";
import { menuIn, type Navigation } from "./navigation.js";
import { profileLinksIn } from "./profile-links.js";

const MENU = /^(?:header|main|top|site)?_?(?:nav|menu)|^header_?(?:data|links)$/;
const PROFILES = /social|^profile|^personal$/;
const MAX_DEPTH = 2;

/** The first of the tables or lists with such a name in which `read` finds something. */
function firstIn<T>(table: Table, name: RegExp, read: (value: Value) => T[], depth = 0): T[] {
  const found = Object.entries(table).map(([key, value]) => {
    if (!name.test(key)) return isTable(value) && depth < MAX_DEPTH ? firstIn(value, name, read, depth + 1) : [];
    const list = [value, ...["links", "items", "top", "main", "header"].map((inner) => at(value, inner))].find(
      Array.isArray,
    );
    return read(list?.filter((item) => at(item, "active") !== false) ?? value);
  });
  return found.find((items) => items.length > 0) ?? [];
}

/** Astro and Eleventy have no settings for a menu or a profile, so these are sought in a blog's data by their usual names. */
export function navigationInData(data: Table, siteUrl: string | undefined): Navigation {
  const lower = withLowerKeys(data);
  return {
    // A list with items of another kind, such as a starter's presets, would give only part of the menu.
    menu: firstIn(lower, MENU, (value) => (Array.isArray(value) && value.every(isTable) ? menuIn(value, siteUrl) : [])),
    links: firstIn(lower, PROFILES, profileLinksIn),
    logo: undefined,
  };
}
