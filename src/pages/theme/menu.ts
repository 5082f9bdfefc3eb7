import { sitePath } from "../../content/permalink.js";
import { LIST_PATHS, listRouteAt, looseKey } from "../../content/routes.js";
import { namedListsOf } from "../../content/sections.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { conventionsOf } from "../../engines/conventions.js";
import { compareText } from "../../support/text.js";
import { isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { labelOf } from "../entries/view.js";
import { listAt, listInFolder, listPathIn } from "../lists/kinds.js";
import { asQuery } from "../reads.js";
import { homesOf, searchPath } from "../translations.js";
import { carriedOver } from "./old-menu.js";
import { wordsOf } from "./words.js";

const MAX_PAGES = 5;

/**
 * The `menu` setting, or else the top-level pages and the lists that are not empty.
 * In another language, each page and list is replaced by its translation.
 */
export const menuOf = asQuery((edition, language: string): { title: string; url: string }[] => {
  const { catalog, settings } = edition;
  const words: Record<string, string> = wordsOf(edition, language);
  const home = homesOf(edition).find((other) => other.language === language)?.path ?? "/";
  const translated = (entry: CatalogEntry | undefined) => {
    const key = language === settings.language ? undefined : entry?.translationKey;
    return (key === undefined ? [] : catalog.translations(key)).find((other) => other.language === language) ?? entry;
  };
  return (writtenMenu(edition, language) ?? defaultMenu(edition, home)).flatMap((item) => {
    const written = typeof item === "string" ? item : item.url;
    const ownTitle = typeof item === "string" ? undefined : item.title;
    if (isExternal(written)) return { title: ownTitle ?? written, url: written };
    const path = sitePath(written);
    const list = listRouteAt(path);
    if (list === LIST_PATHS.search && edition.isStatic) return [];
    const other = list ? undefined : listInFolder(edition, path.replace(/\/?$/, "/"));
    if (other && other.intro?.kind !== "show" && (!other.intro || other.intro.isIntro)) {
      const own = (other.home.path === "/" && listAt(edition, listPathIn(edition, home, other.path))) || other;
      return { title: ownTitle ?? own.title ?? words.home ?? "", url: edition.href(own.path) };
    }
    const entry = list ? undefined : translated(catalog.entryNear(path) ?? movedFrom(edition, path));
    const listPath = list && (list === LIST_PATHS.search ? searchPath(home) : listPathIn(edition, home, list));
    const title = ownTitle ?? (list ? words[list.replaceAll("/", "") || "home"] : entry && labelOf(entry));
    // A page that is a draft or has been deleted drops out of the menu.
    return title ? { title, url: edition.href(listPath ?? entry?.url ?? path) } : [];
  });
});

function writtenMenu(edition: Edition, language: string) {
  const { menu, menuByLanguage } = edition.settings;
  if (!conventionsOf(edition.settings).hasOldMenu) return menu;
  return edition.remember(
    `old menu ${language}`,
    () => carriedOver(edition, menuByLanguage?.[language]) ?? carriedOver(edition, menu),
  );
}

const movedFrom = ({ catalog, lastHolderOf }: Edition, path: string) =>
  catalog.entryWithAlias(path) ?? catalog.entryWithIdentity(lastHolderOf(looseKey(path)) ?? "");

function defaultMenu(edition: Edition, home: string): string[] {
  const pages = edition.catalog
    .list({ kind: "page", home: "/" })
    .filter(
      ({ url, title, lists, words, isIntro }) =>
        title !== null && !isIntro && (!lists || words > 0) && /^\/(?!404\b)[^/]+\/?$/.test(url) && !listRouteAt(url),
    )
    .map(({ url }) => url)
    .sort((a, b) => Number(!a.startsWith("/about")) - Number(!b.startsWith("/about")) || compareText(a, b));
  const listIn = (path: string) => listAt(edition, listPathIn(edition, home, path));
  const named = namedListsOf(edition.settings).filter(
    (path) => path !== LIST_PATHS.tags && listIn(path)?.isEmpty === false,
  );
  const fixed = Object.values(LIST_PATHS).filter((path) => path !== LIST_PATHS.home && !listIn(path)?.isEmpty);
  return [...pages.slice(0, MAX_PAGES), ...named, ...fixed];
}
