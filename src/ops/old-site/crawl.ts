import { cleanPath } from "../../content/permalink.js";
import type { Progress } from "../../plan/render-files.js";
import { getWithRetries } from "../../remote/get.js";
import { messageOf, UserError } from "../../support/errors.js";
import { addressOf, decodePath, encodePath, readableUrl } from "../../support/urls.js";
import { createOldSite, MAX_BYTES, type OldSite } from "./site.js";

const MAX_ADDRESSES = 100_000;
const AT_ONCE = 4;
const CLIENT_OPTIONS = { maxBytes: MAX_BYTES, timeoutMs: 60_000, keepAlive: true };
const USUAL_PLACES = [
  "/sitemap.xml",
  "/sitemap_index.xml",
  "/robots.txt",
  "/feed.xml",
  "/index.xml",
  "/atom.xml",
  "/rss.xml",
  "/feed/",
  "/feeds/all.atom.xml",
];

const wants = (type: string) => /html|xml|json|text\/plain|^$/.test(type) && !type.includes("svg");

/**
 * Crawls the old site's sitemap, feeds and links, and also requests each of `guesses`. It contacts only the given
 * server, even if the pages use another host name, as in a staging copy.
 */
export async function crawlOldSite(
  url: string,
  siteUrl: string,
  guesses: string[],
  progress: Progress,
): Promise<OldSite> {
  const site = createOldSite();
  const { origin, base } = addressOf(url);
  const bases = new Map(
    [url, ...(siteUrl ? [siteUrl] : [])].reverse().map((known) => [new URL(known).host, addressOf(known).base]),
  );
  const queue = new Set(["/"]);

  function pathOf(link: string, from: string): string | undefined {
    const target = URL.parse(link, origin + base + encodePath(from));
    const prefix = target && /^https?:$/.test(target.protocol) ? bases.get(target.host) : undefined;
    return target && prefix !== undefined && `${target.pathname}/`.startsWith(`${prefix}/`)
      ? cleanPath(decodePath(target.pathname.slice(prefix.length)))
      : undefined;
  }
  function follow(links: string[], from: string): void {
    for (const path of links.map((link) => pathOf(link, from))) if (path) queue.add(path);
    if (queue.size > MAX_ADDRESSES)
      throw new UserError(`${url} has more than ${MAX_ADDRESSES} addresses; give its built folder instead`);
  }

  async function visit(path: string): Promise<void> {
    const response = await getWithRetries(origin + base + encodePath(path), wants, CLIENT_OPTIONS);
    const { status, headers } = response;
    const { location, "content-type": type = "" } = headers;
    const body = wants(type) && !response.isCut ? response.body : undefined;
    if (path === "/" && status !== 200 && !(location && pathOf(location, path) && pathOf(location, path) !== "/"))
      throw new UserError(
        `${url} ${location ? `redirects to ${location}; give that address` : `answers ${status}; give the old site's address, or its built folder`}`,
      );
    if (location && status >= 300 && status < 400) {
      // A redirect to the home page is ignored, because some servers send every unknown URL there.
      if (pathOf(location, path) !== "/")
        site.addPage(path, { titles: [], days: [], text: "", links: [], redirect: location });
      follow([location], path);
    }
    if (status !== 200) return;
    const text = /sitemap|robots/.test(path) ? (body?.toString() ?? "") : "";
    const sitemaps = [...text.matchAll(/^sitemap:\s*(\S+)/gim)].map(([, sitemap = ""]) => sitemap);
    const links = site.add(path, body, type.includes("html"));
    const named = text.includes("<loc>") ? URL.parse(links[0] ?? "") : null;
    if (named && !bases.has(named.host)) bases.set(named.host, base);
    follow([...sitemaps, ...links], path);
  }

  await visit("/");
  for (const path of [...USUAL_PLACES, ...guesses]) queue.add(path);
  const done = new Set(["/"]);
  while (done.size < queue.size) {
    const waiting = [...queue].filter((path) => !done.has(path)).values();
    const work = async () => {
      for (const path of waiting) {
        await visit(path).catch((error) => {
          if (!(error instanceof UserError) || queue.size > MAX_ADDRESSES) throw error;
          site.failures.push(readableUrl(messageOf(error)));
        });
        progress(done.add(path).size, queue.size);
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
  }
  return site;
}
