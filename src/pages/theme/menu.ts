import { sitePath } from "../../content/permalink.js";
import { listRouteAt } from "../../content/routes.js";
import { compareText } from "../../support/text.js";
import { isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { labelOf } from "../entries/view.js";

const MOST_PAGES = 5;

/** The `menu` setting, or else the top-level pages and whichever lists have something in them. */
export function menuOf(edition: Edition): { title: string; url: string }[] {
  const { catalog, settings } = edition;
  return (settings.menu ?? defaultMenu(edition)).flatMap((item) => {
    const written = typeof item === "string" ? item : item.url;
    if (isExternal(written)) return { title: typeof item === "string" ? written : item.title, url: written };
    const path = sitePath(written);
    const list = listRouteAt(path);
    if (list === "/search/" && edition.isStatic) return [];
    const entry = catalog.entryNear(path);
    const url = edition.href(list === "/search/" ? "/search" : (list ?? entry?.url ?? path));
    const word = list && settings.words[list.replaceAll("/", "") || "home"];
    const title = typeof item === "string" ? (word ?? (entry && labelOf(entry))) : item.title;
    // A page that is a draft, or gone, drops out of the menu.
    return title ? { title, url } : [];
  });
}

function defaultMenu({ catalog }: Edition): string[] {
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
    ...(catalog.tags().length > 0 ? ["/tags/"] : []),
    ...(catalog.count({ kind: "project" }) > 0 ? ["/projects/"] : []),
    ...(catalog.count({ kind: "show" }) > 0 ? ["/podcasts/"] : []),
    "/search",
  ];
}
