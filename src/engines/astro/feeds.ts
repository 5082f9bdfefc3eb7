import type { Listing } from "../../content/entry.js";
import { itemIdsIn } from "../feed-text.js";
import { feed } from "../listings.js";
import { createBounded } from "../script/limits.js";
import { member } from "../script/members.js";
import type { Sources } from "../script/sources.js";
import { isUnknown, itemsOf, UNKNOWN } from "../script/values.js";
import type { Project } from "./project.js";
import { fill, type Route } from "./routes.js";
import { createRuntime } from "./runtime.js";
import { type Subject, worldOf } from "./subject.js";

/** Most feeds are short, so the small blog is tried first. A feed that shows all of the large one has no limit. */
const BLOG_SIZES = [32, 201];
const FORMATS = ["rss", "atom", "json"] as const;

/** An item's id is its link as @astrojs/rss completes it, unless the item has a `guid` of its own. */
function idOf(item: unknown, options: unknown, fallbackSite: string): string | undefined {
  const given = member(item, "link") === undefined && member(item, "id");
  if (typeof given === "string") return given;
  const custom = member(item, "customData");
  const [own] =
    typeof custom === "string" && custom.includes("<guid") ? itemIdsIn(`<item>${custom}</item>`, "rss") : [];
  const link = member(item, "link");
  if (own || typeof link !== "string") return own;
  if (URL.canParse(link)) return link;
  const site = member(options, "site");
  const path = link.replace(/\/index\.html$/, "");
  const hasExtension = link.lastIndexOf(".") > link.lastIndexOf("/");
  const base = typeof site === "string" || site instanceof URL ? String(site) : fallbackSite;
  const url = URL.parse((hasExtension ? path : `${path}/`).replace(/\/+/g, "/"), base)?.href;
  return member(options, "trailingSlash") === false ? url?.replace(/\/$/, "") : url;
}

/** Returns a file's place in the feeds of a route, or undefined if they cannot be evaluated. */
export function createFeedReader(project: Project, sources: Sources, siteUrl: string) {
  const bounded = createBounded();
  function feedsOf(route: Route, subject: Subject, count: number) {
    const runtime = createRuntime(project, sources, worldOf(subject, count, []).world);
    const paths =
      route.parameters.length > 0 ? (runtime.pathsOf(route.file) ?? [UNKNOWN]) : [{ params: {}, props: {} }];
    return paths.map((path) => {
      const options = runtime.feedOf(route.file, member(path, "params"), member(path, "props"));
      return { url: fill(route.pattern, member(path, "params")), options, items: itemsOf(member(options, "items")) };
    });
  }

  const limits = new Map<Route, number | undefined>();
  function measureLimit(route: Route, subject: Subject): number | undefined {
    for (const size of BLOG_SIZES) {
      const shown = bounded(() =>
        Math.max(...feedsOf(route, subject, size).map(({ items }) => (items.some(isUnknown) ? size : items.length))),
      );
      if (shown !== UNKNOWN && shown < size) return shown;
    }
    return undefined;
  }

  return (route: Route, subject: Subject): Listing[] | undefined => {
    const found = bounded(() =>
      feedsOf(route, subject, 1).flatMap(({ url, options, items }) => {
        const title = member(options, "title");
        const isMain = route.pattern.lastIndexOf("/") === 0 || typeof title !== "string";
        return items.slice(0, 1).map((item) => ({
          url,
          format: FORMATS.find((one) => one === member(options, "format")),
          title: isMain ? "" : title,
          id: idOf(item, options, siteUrl),
        }));
      }),
    );
    if (found === UNKNOWN || found.some(({ url, id }) => !url || !id)) return undefined;
    if (found.length > 0 && !limits.has(route)) limits.set(route, measureLimit(route, subject));
    return found.map(({ url = "", format = "rss", title, id = "" }) => feed(url, format, title, id, limits.get(route)));
  };
}
