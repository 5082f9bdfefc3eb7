import { sitePath } from "../../content/permalink.js";
import { LIST_PATHS, listRouteAt, looseKey } from "../../content/routes.js";
import type { Settings } from "../../content/settings/schema.js";
import { encodePath, isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { listAt } from "../lists/kinds.js";

type Menu = Settings["menu"];

/** Where readers now find what the old site had at a path, if they do. */
function pathNow(edition: Edition, path: string): string | undefined {
  const { catalog, settings } = edition;
  const folder = path.replace(/\/?$/, "/");
  const former = Object.entries(settings.formerLists ?? {}).find(([from]) => looseKey(from) === looseKey(path));
  return (
    listRouteAt(path) ??
    catalog.entryNear(path)?.url ??
    [folder, path].find((url) => listAt(edition, url)?.isEmpty !== true && listAt(edition, url)) ??
    [path, `${folder}index.html`].find((url) => catalog.fileAt(url)) ??
    catalog.entryWithAlias(path)?.url ??
    former?.[1]
  );
}

/**
 * The items of another engine's menu that lead somewhere, and then the search page, which its themes put elsewhere.
 * Undefined if there are none.
 */
export function carriedOver(edition: Edition, menu: Menu = []): Menu {
  const items = menu.flatMap((item) => {
    const written = typeof item === "string" ? item : item.url;
    if (isExternal(written)) return { item, url: written };
    const path = pathNow(edition, sitePath(written));
    if (path === undefined) return [];
    const url = encodePath(path);
    // Inkhook's list of tags replaces the list of each taxonomy, so it has its own title.
    const isReplaced = path === LIST_PATHS.tags && looseKey(sitePath(written)) !== looseKey(path);
    return { item: typeof item === "string" || isReplaced ? url : { ...item, url }, url };
  });
  if (items.every(({ url }) => url === LIST_PATHS.home)) return undefined;
  const search = { item: LIST_PATHS.search, url: LIST_PATHS.search };
  const hasSearch = items.some(({ url }) => url.endsWith(search.url));
  return [...new Map([...items, ...(hasSearch ? [] : [search])].map(({ url, item }) => [url, item])).values()];
}
