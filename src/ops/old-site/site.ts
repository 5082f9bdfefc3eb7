import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { decodeText } from "../../content/decode.js";
import { isHidden } from "../../content/layout.js";
import { cleanPath, sitePath } from "../../content/permalink.js";
import { looseKey } from "../../content/routes.js";
import type { Progress } from "../../plan/render-files.js";
import { MB } from "../../support/sizes.js";
import { decodePath, encodePath } from "../../support/urls.js";
import { locationsIn, looksLikeFeed, type OldItem, type OldPage, parseFeed, parsePage } from "./parse.js";

export const MAX_BYTES = 100 * MB;

export function createOldSite() {
  const pages = new Map<string, OldPage>();
  const feeds = new Map<string, OldItem[]>();
  const files = new Set<string>();
  const byLooseKey = new Map<string, string>();
  const compressed = new Map<string, Buffer>();
  /** How often each path is linked to, as the links spell it. */
  const linked = new Map<string, number>();

  /** Also accepts a path that starts with the site's sub-path, which a built folder does not reveal. */
  function find(url: string): string | undefined {
    const parts = sitePath(url).split("/");
    for (
      let skipped = 1;
      skipped < Math.max(2, Math.min(parts.length - Number(parts.at(-1) === ""), 4));
      skipped += 1
    ) {
      const path = `/${parts.slice(skipped).join("/")}`;
      const found = pages.has(path) ? path : byLooseKey.get(looseKey(path));
      if (found) return found;
    }
    return undefined;
  }

  function addPage(path: string, page: OldPage): void {
    pages.set(path, page);
    if (!page.redirect || !byLooseKey.has(looseKey(path))) byLooseKey.set(looseKey(path), path);
  }

  return {
    pages,
    feeds,
    files,
    linked,
    failures: [] as string[],
    find,
    addPage,
    has: (path: string) => byLooseKey.has(looseKey(path)),
    htmlOf(path: string): string {
      const bytes = compressed.get(path);
      return bytes ? inflateRawSync(bytes).toString() : "";
    },

    /** Returns the links in the page or feed. */
    add(path: string, bytes: Buffer | undefined, isHtml: boolean): string[] {
      let text = "";
      try {
        text = bytes ? decodeText(bytes).text : "";
      } catch {
        // It is not text, so it is treated as a plain file.
      }
      const items = looksLikeFeed(text) ? parseFeed(text) : undefined;
      const page = !items && isHtml ? parsePage(text) : undefined;
      if (items) feeds.set(path, items);
      else if (page) addPage(path, { ...page, links: [] });
      else files.add(path);
      if (page) compressed.set(path, Buffer.from(deflateRawSync(text, { level: 1 })));
      const links =
        items?.map(({ link }) => link) ??
        (page
          ? [...page.links, ...(page.redirect ? [page.redirect] : [])]
          : /sitemap/.test(path)
            ? locationsIn(text)
            : []);
      for (const link of new Set(links.filter((one) => !one.startsWith("#")))) {
        const target = URL.parse(link, `http://old${encodePath(path)}`)?.pathname ?? "";
        linked.set(target, (linked.get(target) ?? 0) + 1);
      }
      return links;
    },
  };
}

export type OldSite = ReturnType<typeof createOldSite>;

export function readOldFolder(folder: string, progress: Progress): OldSite {
  const site = createOldSite();
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => !isHidden(name))
    .sort();
  for (const [at, name] of names.entries()) {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (!stats?.isFile()) continue;
    const isText = /\.(?:html?|xml|rss|atom|rdf|json)$|(?:^|\/)[^./]+$/i.test(name) && stats.size <= MAX_BYTES;
    const bytes = isText ? readFileSync(join(folder, name)) : undefined;
    site.add(
      cleanPath(decodePath(name)),
      bytes,
      /\.html?$/i.test(name) || /^\s*<(?:!doctype )?html/i.test(bytes?.toString("latin1", 0, 100) ?? ""),
    );
    progress(at + 1, names.length);
  }
  return site;
}
