import { posix } from "node:path";
import type { Entry } from "../content/entry.js";
import { sitePath } from "../content/permalink.js";
import { looseKey } from "../content/routes.js";
import type { Settings } from "../content/settings/schema.js";
import { nameOfFile, stemOf } from "../content/slug.js";
import type { EntryKey, Neighbour } from "../db/neighbours.js";
import { once } from "../support/lazy.js";
import { compareText } from "../support/text.js";
import type { Member } from "./cast.js";
import type { Asset } from "./survey.js";

export interface SiteIndex {
  entryAtPath(path: string): Neighbour | undefined;
  /** By its file's name, with or without extension and date. */
  entryNamed(name: string): Neighbour | undefined;
  /** By its URL, an alias or an earlier URL. */
  entryAtUrl(url: string): Neighbour | undefined;
  assetAtPath(path: string): Asset | undefined;
  assetAtUrl(url: string): Asset | undefined;
  isRedirected(url: string): boolean;
}

export interface IndexParts {
  members: Member[];
  /** Finds the entries that are not among the members, because the push leaves them alone. */
  others(kind: EntryKey, value: string): Neighbour[];
  assets: Map<string, Asset>;
  /** An HTML file that turns out to be no entry. */
  plainHtmlAt(path: string): Asset | undefined;
  lastHolderOf(looseUrl: string): string | undefined;
  settings: Settings;
}

/** The keys under which an entry can be looked up. */
export function keysOf({ path, url, aliases }: Entry, identity: string): string[] {
  const own = [
    `path ${path}`,
    `stem ${stemOf(path)}`,
    `name ${nameOfFile(path)}`,
    `url ${looseKey(url)}`,
    `id ${identity}`,
  ];
  return [...own, ...aliases.map((alias) => `alias ${looseKey(alias)}`)];
}

export const assetKey = (path: string) => `file ${path}`;
export const servedKey = (url: string) => `served ${url}`;

/** Returns a maker of indexes, each of which adds the keys that it is asked for to `asked`. */
export function createSiteIndex({ members, others, assets, plainHtmlAt, lastHolderOf, settings }: IndexParts) {
  const byKey = once(() => {
    const index = new Map<string, Neighbour[]>();
    for (const { entry, identity } of members) {
      const { path, url, draft, opensAt } = entry;
      const neighbour = { path, url, draft, opensAt, identity: identity.id };
      for (const key of keysOf(entry, identity.id)) index.get(key)?.push(neighbour) ?? index.set(key, [neighbour]);
    }
    return index;
  });
  const served = once(
    () => new Map([...assets.values()].filter(({ isPublic }) => isPublic).map((asset) => [asset.url, asset])),
  );
  const redirected = new Set(
    [...Object.keys(settings.redirects), ...settings.feed.aliases].map((url) => looseKey(sitePath(url))),
  );

  return (asked: Set<string>): SiteIndex => {
    function entryBy(kind: EntryKey, value: string): Neighbour | undefined {
      asked.add(`${kind} ${value}`);
      const found = [...(byKey().get(`${kind} ${value}`) ?? []), ...others(kind, value)];
      return found.sort((a, b) => Number(a.draft) - Number(b.draft) || compareText(a.path, b.path))[0];
    }
    function servedAt(url: string): Asset | undefined {
      asked.add(servedKey(url));
      return served().get(url);
    }
    return {
      entryAtPath: (path) => entryBy("path", path),
      entryNamed: (name) => entryBy("stem", stemOf(name)) ?? entryBy("name", stemOf(name)),
      entryAtUrl(url) {
        const key = looseKey(url);
        const found = entryBy("url", key) ?? entryBy("alias", key);
        const holder = found ? undefined : lastHolderOf(key);
        return holder ? entryBy("id", holder) : found;
      },
      assetAtPath(path) {
        asked.add(assetKey(path));
        return assets.get(path) ?? plainHtmlAt(path);
      },
      assetAtUrl: (url) => servedAt(url) ?? servedAt(posix.join(url, "index.html")),
      isRedirected: (url) => redirected.has(looseKey(url)),
    };
  };
}
