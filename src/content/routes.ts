/** The addresses of the fixed lists, below each language's home page. A page at one becomes that list's introduction. */
export const LIST_PATHS = {
  home: "/",
  archive: "/archive/",
  tags: "/tags/",
  projects: "/projects/",
  podcasts: "/podcasts/",
  search: "/search/",
};

export const PERIOD_PATH = /^\/\d{4}\/(?:\d\d\/)?$/;

export const tagPath = (slug: string, home = "/"): string => `${home}tags/${slug}/`;

/** Common addresses of a blog's main feed, which always redirect to ours. */
export const FEED_ALIASES = ["/rss.xml", "/index.xml", "/news.rss", "/feed/", "/feed", "/rss/", "/rss"];

/** This never grows, because a published entry may have any other address. New routes go under `/-/`, or give way. */
const RESERVED =
  /^\/(?:(?:paste|-)(?:\/.*)?|feed\.xml|atom\.xml|feed\.json|sitemap\.xml|robots\.txt|page\/\d+\/?|tags\/[^/]+(?:\/|\/feed\.xml)?|podcasts\/[^/]+\/feed\.xml)$/;

/** Whether no entry or file may have this address. */
export const isReservedPath = (path: string): boolean => RESERVED.test(path);

/** The fixed list at this address, with or without its last slash. */
export const listRouteAt = (path: string): string | undefined =>
  Object.values(LIST_PATHS).find((route) => route === path || route === `${path}/`);

/** Addresses that differ only in case, a last slash or `.html` mean the same page to a reader. */
export const looseKey = (path: string): string => path.toLowerCase().replace(/(?:\/index\.html?|\.html?|\/)$/, "");

/** Whether Inkhook may answer at this address without an entry there. `languages` are the site's other languages. */
export function isBuiltIn(path: string, languages: string[] = []): boolean {
  const [, prefix = "", inner = ""] = /^\/([^/]+)(\/.*)$/s.exec(path) ?? [];
  if (languages.includes(prefix) && isBuiltIn(inner)) return true;
  return (
    isReservedPath(path) || FEED_ALIASES.includes(path) || !!listRouteAt(path) || /^\/\d{4}(?:\/\d\d?)?\/?$/.test(path)
  );
}
