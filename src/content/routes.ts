/** Lists that Inkhook makes. A page at one of these addresses becomes the list's introduction. */
export const LIST_ROUTES = ["/", "/archive/", "/tags/", "/projects/", "/podcasts/", "/search/"];

/** Old addresses of the main feed that always redirect to it. */
export const FEED_ALIASES = ["/rss.xml", "/index.xml", "/news.rss", "/feed/", "/feed", "/rss/", "/rss"];

const ENGINE_ROUTE =
  /^\/(?:(?:paste|-)(?:\/.*)?|feed\.xml|atom\.xml|feed\.json|sitemap\.xml|robots\.txt|page\/\d+\/?|tags\/[^/]+(?:\/|\/feed\.xml)?|podcasts\/[^/]+\/feed\.xml)$/;

export function isEngineRoute(path: string): boolean {
  return ENGINE_ROUTE.test(path);
}

/** The list at this address, with or without its last slash. */
export function listRouteAt(path: string): string | undefined {
  return LIST_ROUTES.find((route) => route === path || route === `${path}/`);
}

/** Addresses that differ only in case, a last slash or `.html` mean the same page to a reader. */
export function looseKey(path: string): string {
  return path.toLowerCase().replace(/(?:\/index\.html?|\.html?|\/)$/, "");
}

/** Whether Inkhook itself answers here, whatever the entries are. */
export function isBuiltIn(path: string): boolean {
  return (
    isEngineRoute(path) || FEED_ALIASES.includes(path) || !!listRouteAt(path) || /^\/\d{4}(?:\/\d\d?)?\/?$/.test(path)
  );
}
