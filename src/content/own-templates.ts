import { posix } from "node:path";

export const SHORTCODES = "shortcodes/";
export const LAYOUTS = "layouts/";
export const ROUTES = "routes/";

type Templates = Record<string, string>;

export const layoutTemplate = (layout: string): string => `${LAYOUTS}${layout}.njk`;

const namesIn = (folder: string, templates: Templates) =>
  Object.keys(templates)
    .filter((name) => name.startsWith(folder) && name.endsWith(".njk"))
    .map((name) => name.slice(folder.length, -".njk".length))
    .sort();

/** The names that `layout` can have. */
export const layoutsIn = (templates: Templates): string[] => namesIn(LAYOUTS, templates);

/** The templates in views/routes/, by their address. A name that begins with `_` is for other templates to include. */
export function routesIn(
  templates: Templates,
  { heldRoutes = [] }: { heldRoutes?: string[] } = {},
): Map<string, string> {
  const names = namesIn(ROUTES, templates).filter(
    (name) => !posix.basename(name).startsWith("_") && !heldRoutes.includes(`${ROUTES}${name}.njk`),
  );
  const addressOf = (name: string) =>
    `/${posix.extname(name) ? name : `${name}/`}`.replace(/\/index(?:\.html|\/)$/, "/");
  return new Map(names.map((name) => [addressOf(name), `${ROUTES}${name}.njk`]));
}

/** On an older site, a template there may be a partial. Only a name such as `photos.xml.njk` shows that it is a route. */
export const doubtfulRoutesIn = (templates: Templates): string[] =>
  [...routesIn(templates)].flatMap(([url, name]) => (/(?:\/|\.html?)$/.test(url) ? name : []));
