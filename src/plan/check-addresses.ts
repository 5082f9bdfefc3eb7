import { ROUTES, routesIn } from "../content/own-templates.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { isReservedPath, listRouteAt, looseKey } from "../content/routes.js";
import { postSectionsOf, sectionPath } from "../content/sections.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { conventionsOf } from "../engines/conventions.js";
import type { Lookup } from "./lookup.js";
import type { Layout } from "./read-layout.js";

/** Warns of the custom routes and the sections whose address belongs to something else. */
export function checkAddresses({ templates, settings, lineOfSetting }: Layout, lookup: Lookup): Problem[] {
  const holderOf = (url: string) => lookup.entries("url", looseKey(url)).find((one) => !one.draft && one.url === url);
  const ofRoutes = [...routesIn(templates, settings)].flatMap(([url, template]) => {
    const isOurs = isReservedPath(url) || listRouteAt(url) === url;
    const owner = isOurs ? "one of Inkhook's own addresses" : holderOf(url) && `the address of ${holderOf(url)?.path}`;
    const message = `this is not served, because ${url} is ${owner}; rename it`;
    return owner ? inFile(`views/${template}`, warning(1, message)) : [];
  });
  const misnamed = Object.keys(templates)
    .filter((name) => name.startsWith(ROUTES) && !name.endsWith(".njk") && !name.includes("/_"))
    .map((name) =>
      inFile(`views/${name}`, warning(1, "this is not served; add .njk to its name, or move it to public/")),
    );
  const ofSections = postSectionsOf(settings).flatMap((name) => {
    const problem = (message: string) => inFile(SETTINGS_FILE, warning(lineOfSetting("sections", name), message));
    if (conventionsOf(settings).hasListings)
      return problem(
        "this blog's engine decides its posts, addresses, lists and feeds, so a section changes only Inkhook's own home page and feed",
      );
    const holder = holderOf(sectionPath(name));
    if (!holder || holder.isIntro) return [];
    const message = `the list of this section is not shown, because ${holder.path} is at ${holder.url}; give that file another address`;
    return problem(message);
  });
  return [...ofRoutes, ...misnamed, ...ofSections];
}
