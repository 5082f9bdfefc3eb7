import { stringify } from "smol-toml";
import { isLanguage } from "../../content/languages.js";
import { sitePath } from "../../content/permalink.js";
import { hasQuery } from "../../content/query-addresses.js";
import { FEED_ALIASES, listRouteAt, looseKey } from "../../content/routes.js";
import { tagSlug } from "../../content/slug.js";
import { isExternal, readablePath } from "../../support/urls.js";
import type { MapUrl } from "../markdown/convert.js";
import { detached } from "../text.js";
import { tagUrl } from "./links.js";
import type { OldBlog, OldEntry } from "./model.js";

const MAX_MENU_ITEMS = 8;

export function createSettings({ settings, urls }: OldBlog) {
  const lists = new Map<string, string>();
  const pages = new Map<string, string>();
  const inMenu = new Set(settings.menu.map(({ url }) => url));

  const isInMenu = (path: string) =>
    path !== "/" && settings.menu.some(({ url }) => looseKey(url).endsWith(looseKey(path)));

  function menuOf(mapUrl: MapUrl) {
    const items = settings.menu.flatMap(({ title, url: written }) => {
      const mapped = pages.get(written) ?? mapUrl(written, false);
      const url = FEED_ALIASES.includes(mapped) ? "/feed.xml" : mapped;
      const isKnown =
        url === "/feed.xml" ||
        isExternal(url) ||
        listRouteAt(sitePath(url)) ||
        /^\/tags\//.test(url) ||
        pages.has(looseKey(sitePath(url)));
      // A menu item without a title uses its page's current title.
      return !isKnown || hasQuery(url.replace(/^https?:.*/, "")) ? [] : title ? { title, url } : url;
    });
    const shown = items.slice(0, MAX_MENU_ITEMS);
    const urls = shown.map((item) => looseKey(typeof item === "string" ? item : item.url));
    return shown.length > 0
      ? [...shown, ...["/archive/", "/search"].filter((url) => !urls.includes(looseKey(url)))]
      : undefined;
  }

  return {
    note({ tags, categories, path = "/", aliases, kind }: OldEntry): void {
      for (const name of [
        ...aliases.filter((alias) => inMenu.has(alias)),
        ...(kind === "page" || isInMenu(path) ? [looseKey(path)] : []),
      ])
        pages.set(detached(name), detached(readablePath(path)));
      for (const { name, addresses } of [...tags, ...categories]) {
        for (const address of addresses) {
          // Inkhook redirects these URLs automatically.
          const isPlain = tagSlug(/^\/(?:tag|category)\/([^/]+)\/$/.exec(address)?.[1] ?? "") === tagSlug(name);
          if (!isPlain && !lists.has(address)) lists.set(detached(address), detached(tagUrl(name)));
        }
      }
    },

    text(mapUrl: MapUrl): string {
      const { title, description, author, timezone, permalink, image, hasComments } = settings;
      const language = settings.language.replace("_", "-");
      const redirects = [...Object.entries(settings.redirects), ...lists].filter(
        ([from]) => hasQuery(from) || !pages.has(looseKey(from)),
      );
      const values = {
        title,
        description,
        author,
        url: urls[0],
        language: isLanguage(language) && language,
        timezone,
        permalink,
        image: image && mapUrl(image, true),
        menu: menuOf(mapUrl),
        replies: hasComments && { comments: true },
        redirects: Object.fromEntries(redirects.map(([from, to]) => [hasQuery(from) ? from : readablePath(from), to])),
      };
      return `${stringify(Object.fromEntries(Object.entries(values).filter(([, value]) => value)))
        .trimEnd()
        .toWellFormed()}\n`;
    },
  };
}
