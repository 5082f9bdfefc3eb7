import { sitePath } from "../content/permalink.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { listRouteAt } from "../content/routes.js";
import { readProfileAddress } from "../content/settings/profile.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { isExternal } from "../support/urls.js";
import { isOfList } from "./links/lists.js";
import { atUrl, linkContextOf } from "./links/resolve.js";
import type { Lookup } from "./lookup.js";
import type { Layout } from "./read-layout.js";

/** Checks the addresses in the settings that the theme shows: the menu, the logo and the profile links. */
export function checkMenu(layout: Layout, lookup: Lookup): Problem[] {
  return [...checkItems(layout, lookup), ...checkLogo(layout, lookup), ...checkProfileLinks(layout, lookup)];
}

const NOT_A_URL = "is left out, because it is not a valid URL or path";

const warnOf = (layout: Layout, setting: string, message: string) =>
  inFile(SETTINGS_FILE, warning(layout.lineOfSetting(setting), message));

function checkLogo(layout: Layout, lookup: Lookup): Problem[] {
  const { logo } = layout.settings;
  if (logo === undefined) return [];
  const address = readProfileAddress(logo);
  if (address.is === "invalid") return [warnOf(layout, "logo", `the logo ${logo} ${NOT_A_URL}`)];
  // The theme has an icon of its own at this address.
  if (address.is === "external" || address.path === "/favicon.svg" || lookup.assetAtUrl(address.path)) return [];
  const inPublic = lookup.assetAtPath(address.path.slice(1));
  const advice = inPublic?.isPublic ? `write logo = "${inPublic.url}"` : `put the file at public${address.path}`;
  return [warnOf(layout, "logo", `the logo ${logo} is not served; ${advice}`)];
}

function checkProfileLinks(layout: Layout, lookup: Lookup): Problem[] {
  const around = { ...linkContextOf(layout), lookup };
  return (layout.settings.links ?? []).flatMap(({ url }) => {
    const address = readProfileAddress(url);
    const problem = (message: string) => warnOf(layout, "links", `the profile link ${url} ${message}`);
    if (address.is === "invalid") return problem(NOT_A_URL);
    if (address.is === "external" || atUrl(address.path, around).is !== "missing") return [];
    return problem("is a broken link; fix it, or start it with https:// if it leads to another site");
  });
}

/** Warns of the items of the `menu` setting that are broken links, or that the menu has to leave out. */
function checkItems(layout: Layout, lookup: Lookup): Problem[] {
  const { menu = [] } = layout.settings;
  const around = { ...linkContextOf(layout), lookup };
  if (around.hasOldMenu) return [];
  return menu.flatMap((item) => {
    const written = typeof item === "string" ? item : item.url;
    const path = sitePath(written);
    if (isExternal(written) || listRouteAt(path)) return [];
    const problem = (message: string) => warnOf(layout, "menu", `the menu item ${written} ${message}`);
    if (atUrl(path, around).is === "missing") return problem("is a broken link; fix it, or add a page at that address");
    if (typeof item !== "string" || lookup.entryAtUrl(path) || (!path.endsWith(".xml") && isOfList(path, around)))
      return [];
    return problem(`is left out, because it has no title; write { title = "…", url = "${written}" }`);
  });
}
