import { inFile, type Problem, warning } from "../../content/problems.js";
import { LIST_PATHS, listRouteAt } from "../../content/routes.js";
import type { Route } from "./routes.js";

const MAX_NAMED = 12;
const UNKNOWN_FEED =
  "Inkhook cannot evaluate this feed, so its address leads to Inkhook's feed; run `inkhook adopt` on the old site to keep the old ids";
const LISTS: [RegExp, string][] = [
  [/^\/(?:archives?|posts|blog|articles|writing)$/, LIST_PATHS.archive],
  [/^\/(?:tag|categor(?:y|ies)|topics)$/, LIST_PATHS.tags],
];

export const asksForContent = ({ collections, globs }: Route): boolean => collections.size + globs.length > 0;

/** Sorts the routes that show no entry into those that Inkhook has a list for, and those that are lost. */
export function replaceRoutes(routes: Route[], markdownPatterns: string[]) {
  const formerLists: Record<string, string> = {};
  const problems: Problem[] = [];
  const folderPages: Route[] = [];
  const lost: string[] = [];
  const patterns = [...routes.flatMap((route) => (route.rendersContent ? route.pattern : [])), ...markdownPatterns];

  for (const route of routes) {
    const { file, pattern, parameters } = route;
    const replacement = LISTS.find(([name]) => name.test(pattern))?.[1];
    if (route.isFeed) {
      if (parameters.length === 0) formerLists[pattern] = "/feed.xml";
      if (!asksForContent(route)) problems.push(inFile(file, warning(1, UNKNOWN_FEED)));
    } else if (listRouteAt(pattern || "/") || /^\/(?:404|500)$/.test(pattern) || route.named.size > 0) continue;
    else if (parameters.length > 0) {
      if (!asksForContent(route)) lost.push(file);
    } else {
      const isFolder = asksForContent(route) && patterns.some((other) => other.startsWith(`${pattern}/`));
      if (isFolder) folderPages.push(route);
      if (replacement) formerLists[`${pattern}/`] = replacement;
      else if (!isFolder) lost.push(file);
    }
  }
  const [first] = lost;
  const names =
    lost.slice(0, MAX_NAMED).join(", ") + (lost.length > MAX_NAMED ? ` and ${lost.length - MAX_NAMED} more` : "");
  const message = `only Astro can build these pages, so they do not carry over: ${names}; write each as a Markdown file of the same name, and delete the .astro file`;
  return { formerLists, folderPages, problems: first ? [...problems, inFile(first, warning(1, message))] : problems };
}
