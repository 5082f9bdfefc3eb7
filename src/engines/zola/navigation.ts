import { posix } from "node:path";
import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { isExternal } from "../../support/urls.js";
import { at, listAt, tableAt, textAt } from "../data.js";

// Zola has no menus, so each theme has its own key in [extra]. Their items are much alike.

const MENU = /^(?:(?:\w+_)?(?:menu|nav)|(?:menu|nav|navbar)_(?:items|links)|navbar|navigation|sections)$/;
const PROFILES = /^(?:\w+_)?socials?(?:_(?:links|icons|media))?$/;
/** Some themes have a key for each service, whose value is a user name or a URL. */
const SERVICES: Record<string, [title: string, prefix?: string]> = {
  github: ["GitHub", "https://github.com/"],
  gitlab: ["GitLab", "https://gitlab.com/"],
  codeberg: ["Codeberg", "https://codeberg.org/"],
  twitter: ["Twitter", "https://twitter.com/"],
  linkedin: ["LinkedIn", "https://www.linkedin.com/in/"],
  mastodon: ["Mastodon"],
};

type Link = { title: string; url: string };

const firstOf = (item: Value, ...keys: string[]) => keys.map((key) => textAt(item, key)).find(Boolean);

function addressOf(written: string, baseUrl: string | undefined): string {
  const url = baseUrl && `${written}/`.startsWith(`${baseUrl}/`) ? written.slice(baseUrl.length) : written;
  if (isExternal(url)) return url;
  const path = url.replace(/^(?:\$BASE_URL|@)/, "").replace(/(?:\/_?index)?\.md$/, "");
  return posix.join("/", path, /[.#?][^/]*$/.test(path) ? "" : "/");
}

/** A submenu's items take its place. */
function linksIn(value: Value | undefined, config: Table): Link[] {
  return listAt(value).flatMap((item) => {
    const nested = ["links", "items", "menu", "children"].map((key) => at(item, key)).find(Array.isArray);
    if (nested) return linksIn(nested, config);
    const title = firstOf(item, "name", "title", "text", "label", `name_${config.default_language}`, "icon");
    const url = firstOf(item, "url", "path", "link", "href");
    const baseUrl = textAt(config, "base_url")?.replace(/\/+$/, "");
    return title && url ? { title: title.replace(/^[/|](?=\w)|\|$/g, ""), url: addressOf(url, baseUrl) } : [];
  });
}

function services(table: Table): Link[] {
  return Object.entries(SERVICES).flatMap(([key, [title, prefix]]) => {
    const name = textAt(table, key) ?? "";
    if (/^https?:\/\//.test(name)) return { title, url: name };
    return prefix && /^@?[\w.-]+$/.test(name) ? { title, url: prefix + name.replace("@", "") } : [];
  });
}

/** The `menu` and `links` settings. `home` is the front matter of the home page. */
export function readNavigation(config: Table, home: Table | undefined) {
  const extra = tableAt(config, "extra");
  const under = (table: Table, pattern: RegExp) =>
    Object.entries(table).flatMap(([key, value]) => (pattern.test(key) && !key.includes("footer") ? [value] : []));
  const firstFilled = (lists: Link[][]) => lists.find((links) => links.length > 0);
  const profiles = [extra, tableAt(extra, "footer"), tableAt(extra, "profile")].flatMap((one) => under(one, PROFILES));
  const menus = [...under(extra, MENU), ...Object.values(tableAt(extra, "menus"))];
  return {
    menu: firstFilled(menus.map((value) => linksIn(value, config))),
    links: firstFilled(
      [
        ...[...profiles, at(home, "extra", "links")].map((value) => linksIn(value, config)),
        ...[...profiles.filter(isTable), extra].map(services),
      ].map((links) => links.filter(({ url }) => isExternal(url))),
    ),
  };
}
