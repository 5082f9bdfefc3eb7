import { splitSuffix } from "../../support/urls.js";
import type { OldSite } from "./site.js";

const EXTENSION = ".html";

/**
 * Many hosts serve the file `a.html` at `a`, which is then the address to keep. A page's feed item or canonical URL
 * decides, or else the links to that page, or else the links to all such pages.
 */
export function publicPathsOf(old: OldSite): (path: string, itemLink?: string) => string {
  /** Positive if more links leave out the extension than have it. */
  const leads = new Map<string, number>();
  for (const [link, count] of old.linked) {
    const path = link.endsWith("/") ? undefined : old.find(link);
    if (path?.endsWith(EXTENSION))
      leads.set(path, (leads.get(path) ?? 0) + (link.endsWith(EXTENSION) ? -count : count));
  }
  const overall = [...leads.values()].reduce((sum, lead) => sum + Math.sign(lead), 0);

  return (path, itemLink) => {
    if (!path.endsWith(EXTENSION)) return path;
    const named = [itemLink, old.pages.get(path)?.canonical].find((url) => url && old.find(url) === path);
    const isBare = named ? !/(?:\.html|\/)$/.test(splitSuffix(named)[0]) : (leads.get(path) || overall) > 0;
    return isBare ? path.slice(0, -EXTENSION.length) : path;
  };
}
