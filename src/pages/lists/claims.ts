import { routesIn } from "../../content/own-templates.js";
import { sitePath } from "../../content/permalink.js";
import { looseKey } from "../../content/routes.js";
import type { Edition } from "../edition.js";
import type { Requested } from "../route.js";
import { listingAt } from "./engine-lists.js";
import { feedPath, type ListFeed } from "./list.js";

export const ownRoutesOf = (edition: Edition) =>
  edition.remember("own routes", () => routesIn(edition.templates, edition.settings));

/** Whether an address already leads somewhere, so that a list which nobody asked for must not take it. */
function isInUse(edition: Edition, path: string): boolean {
  const { catalog, settings } = edition;
  const key = looseKey(path);
  const redirected = edition.remember(
    "redirected addresses",
    () =>
      new Set([...Object.keys(settings.redirects), ...settings.feed.aliases].map((from) => looseKey(sitePath(from)))),
  );
  const movedAway = catalog.entryWithIdentity(edition.lastHolderOf(key) ?? "");
  return Boolean(
    redirected.has(key) ||
      catalog.entryNear(path) ||
      catalog.entryWithAlias(path) ||
      catalog.fileAt(path.replace(/\/$/, "/index.html")) ||
      listingAt(edition, path) ||
      (movedAway && !movedAway.isIntro),
  );
}

const isFree = (edition: Edition, path: string, isNamed: boolean) =>
  !ownRoutesOf(edition).has(path) && (isNamed || !isInUse(edition, path));

/**
 * Whether a section's or a taxonomy's list may have its address. It gives way to any entry but its introduction, and to
 * a custom route. Unless the settings name it, it also gives way to files and redirects.
 */
export function isFreeForList({ edition, path, entry }: Requested, isNamed: boolean): boolean {
  if (entry) return Boolean(entry.isIntro);
  return isFree(edition, path, isNamed);
}

/** The feed of such a list, by the same rules. */
export function feedsOfList({ edition, path: list }: Requested, isNamed: boolean): ListFeed[] {
  const path = feedPath(list);
  return isFree(edition, path, isNamed) ? [{ path, format: "rss" }] : [];
}
