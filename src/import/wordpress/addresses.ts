import { cleanPath } from "../../content/permalink.js";
import { decodePath, withoutBase } from "../../support/urls.js";

/** Returns an item's path below the site's sub-path, or undefined for a URL such as `/?p=12`. */
export function pathOfLink(link: string, siteUrl = "http://localhost"): string | undefined {
  const url = link ? URL.parse(link, `${siteUrl}/`) : null;
  if (!url || url.search) return undefined;
  const base = new URL(siteUrl).pathname.replace(/\/$/, "");
  return cleanPath(decodePath(withoutBase(url.pathname === base ? "/" : url.pathname, base)));
}

export function aroundSlug(path: string, slug: string): [before: string, after: string] | undefined {
  const at = slug ? path.lastIndexOf(slug) : -1;
  const before = path.slice(0, at);
  const after = path.slice(at + slug.length);
  return at !== -1 && /[/_-]$/.test(before) && /^(?:$|[/._-])/.test(after) ? [before, after] : undefined;
}

/** Infers the permalink pattern from a post's path, slug and local date. Other numbers become 0. */
export function patternOf(path: string, slug: string, date: string): string {
  const [year, month, day] = date.split(/\D/);
  const around = aroundSlug(path, slug);
  const dated = (around?.[0] ?? path).replace(
    /\/(\d{4})(?:([/-])(\d\d)(?:([/-])(\d\d))?)?(?=[/-])/,
    (all, y, first, m, second, d) => {
      if (y !== year || (m && m !== month)) return all;
      return `/:year${m ? `${first}:month` : ""}${d ? second + (d === day ? ":day" : d) : ""}`;
    },
  );
  return (around ? `${dated}:slug${around[1]}` : dated).replace(/\d+/g, "0");
}

export function withCategoryMarked(path: string, categories: string[]): string {
  const found = categories.find((category) => path.replace(/[^/]+\/?$/, "").includes(`/${category}/`));
  return found ? path.replace(`/${found}/`, "/:category/") : path;
}

/**
 * The export does not contain the permalink pattern, so this picks the one that most posts follow. WordPress also puts
 * that pattern's `front`, such as `/blog`, before tag URLs.
 */
export function usualPattern(
  written: Map<string, number>,
  marked: Map<string, number>,
): { permalink: string; front: string } {
  const total = [...written.values()].reduce((sum, count) => sum + count, 0);
  const commonest = (counts: Map<string, number>) => [...counts].sort((a, b) => b[1] - a[1])[0] ?? (["", 0] as const);
  const plain = commonest(written);
  const byCategory = commonest(marked);
  // Where every post is in a category named "blog", `/blog/` is more likely a part of the pattern.
  const [pattern, count] = byCategory[1] > plain[1] || plain[0].includes("/uncategorized/") ? byCategory : plain;
  if (count * 2 <= total) return { permalink: total > 0 ? "/:slug/" : "/:year/:month/:day/:slug/", front: "" };
  const front = /^(?:\/[^/:0]+)*(?=\/)/.exec(pattern)?.[0] ?? "";
  const isWhole = pattern.includes(":slug") && !/\d/.test(pattern);
  return { permalink: isWhole ? pattern : `${front}/:slug/`, front };
}

export function siteRedirects(front: string): Record<string, string> {
  const script = front.startsWith("/index.php") && { "/index.php/feed/": "/feed.xml" };
  return {
    ...{ "/?feed=rss2": "/feed.xml", "/?feed=rss": "/feed.xml", "/?feed=atom": "/atom.xml" },
    ...{ "/wp-rss2.php": "/feed.xml", "/wp-atom.php": "/atom.xml", ...script },
    ...{ "/index.php": "/", "/wp-sitemap.xml": "/sitemap.xml", "/sitemap_index.xml": "/sitemap.xml" },
  };
}
