import { sitePath } from "../../content/permalink.js";
import { listRouteAt, looseKey } from "../../content/routes.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { compareText } from "../../support/text.js";
import { isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { labelOf } from "../entries/view.js";
import { tagsOf } from "../lists/tags.js";
import { homesOf } from "../translations.js";
import { wordsOf } from "./words.js";

const MOST_PAGES = 5;

/**
 * The `menu` setting, or else the top-level pages and whichever lists have something in them.
 * In another language, a page's translation takes its place.
 */
export function menuOf(edition: Edition, language: string): { title: string; url: string }[] {
  const { catalog, settings } = edition;
  const words: Record<string, string> = wordsOf(edition, language);
  const home = homesOf(edition).find((other) => other.language === language)?.path ?? "/";
  const translated = (entry: CatalogEntry | undefined) => {
    const key = language === settings.language ? undefined : entry?.translationKey;
    return (key === undefined ? [] : catalog.translations(key)).find((other) => other.language === language) ?? entry;
  };
  return (settings.menu ?? defaultMenu(edition)).flatMap((item) => {
    const written = typeof item === "string" ? item : item.url;
    if (isExternal(written)) return { title: typeof item === "string" ? written : item.title, url: written };
    const path = sitePath(written);
    const list = listRouteAt(path);
    if (list === "/search/" && edition.isStatic) return [];
    const entry = translated(catalog.entryNear(path) ?? (list ? undefined : movedFrom(edition, path)));
    const listPath = list === "/search/" ? "/search" : list === "/" ? home : list;
    const url = edition.href(listPath ?? entry?.url ?? path);
    const word = list && words[list.replaceAll("/", "") || "home"];
    const title = typeof item === "string" ? (word ?? (entry && labelOf(entry))) : item.title;
    // A page that is a draft, or gone, drops out of the menu.
    return title ? { title, url } : [];
  });
}

const movedFrom = ({ catalog, lastHolderOf }: Edition, path: string) =>
  catalog.entryWithAlias(path) ?? catalog.entryWithIdentity(lastHolderOf(looseKey(path)) ?? "");

function defaultMenu(edition: Edition): string[] {
  const { catalog } = edition;
  const pages = catalog
    .list({ kind: "page", home: "/" })
    .filter(
      ({ url, title, lists, words }) =>
        title !== null && (!lists || words > 0) && /^\/(?!404\b)[^/]+\/?$/.test(url) && !listRouteAt(url),
    )
    .map(({ url }) => url)
    .sort((a, b) => Number(!a.startsWith("/about")) - Number(!b.startsWith("/about")) || compareText(a, b));
  return [
    ...pages.slice(0, MOST_PAGES),
    "/archive/",
    ...(tagsOf(edition).size > 0 ? ["/tags/"] : []),
    ...(catalog.count({ kind: "project" }) > 0 ? ["/projects/"] : []),
    ...(catalog.count({ kind: "show" }) > 0 ? ["/podcasts/"] : []),
    "/search",
  ];
}
