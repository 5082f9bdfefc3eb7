import { sitePath } from "../content/permalink.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { listRouteAt } from "../content/routes.js";
import { SETTINGS_FILE } from "../content/settings/read.js";
import { isExternal } from "../support/urls.js";
import { atUrl, linkContextOf } from "./links/resolve.js";
import type { Lookup } from "./lookup.js";
import type { Layout } from "./read-layout.js";

/** Warns of the items of the `menu` setting that are broken links, or that the menu has to leave out. */
export function checkMenu(layout: Layout, lookup: Lookup): Problem[] {
  const { menu = [] } = layout.settings;
  const around = { ...linkContextOf(layout), lookup };
  return menu.flatMap((item) => {
    const written = typeof item === "string" ? item : item.url;
    const path = sitePath(written);
    if (isExternal(written) || listRouteAt(path)) return [];
    const problem = (message: string) =>
      inFile(SETTINGS_FILE, warning(layout.lineOfSetting("menu"), `the menu item ${written} ${message}`));
    if (atUrl(path, around).is === "missing") return problem("is a broken link; fix it, or add a page at that address");
    if (typeof item !== "string" || lookup.entryAtUrl(path)) return [];
    return problem(`is left out, because it has no title; write { title = "…", url = "${written}" }`);
  });
}
