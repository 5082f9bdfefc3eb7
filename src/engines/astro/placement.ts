import type { Listing } from "../../content/entry.js";
import { isWebUrl } from "../../support/urls.js";
import { textAt } from "../data.js";
import { list } from "../listings.js";
import { type Bounded, createBounded } from "../script/limits.js";
import { member } from "../script/members.js";
import type { Sources } from "../script/sources.js";
import { isUnknown, MORE, UNKNOWN } from "../script/values.js";
import { withholdsText } from "./conditions.js";
import { type Project, pageUrl } from "./project.js";
import { fill, type Route } from "./routes.js";
import { createRuntime, PAGINATED, REDIRECT } from "./runtime.js";
import { type Subject, worldOf } from "./subject.js";

/** A route that gives fewer pages than this many copies of a file chooses by position, which one file cannot tell. */
const COPIES = 101;

/** What one route does with a file. */
export interface Placement {
  /** The addresses of its own pages. */
  urls: string[];
  lists: Listing[];
  /** The route may give it a page that could not be determined. */
  isInDoubt: boolean;
  /** A page of its own that does not show its text, or may not. `link` is the other site that it redirects to. */
  withheld?: { url: string; link?: string };
}

const NOWHERE: Placement = { urls: [], lists: [], isInDoubt: false };

/** `isGuarded` means that middleware may refuse a request for a page that is rendered on demand. */
export function createPlacer(project: Project, sources: Sources, isGuarded: boolean) {
  const urlOf = ({ isIndex }: Route, path: string) => pageUrl(project, path, isIndex);

  /** Of a list in pages, one file gives the first, which `paginate` or the route's own code has numbered. */
  function listAt(route: Route, path: unknown): Listing[] {
    const isPaginated = member(path, PAGINATED) === true;
    const pattern = isPaginated ? route.pattern.replace(/(?:\/page)?\/\[(?:\.\.\.)?page\]$/, "") : route.pattern;
    const filled = fill(pattern, member(path, "params"));
    if (filled === undefined) return [];
    const address = isPaginated ? filled : filled.replace(/(?:\/page)?\/1$/, "");
    const name = address.replace(/^.*\//, "");
    const title = `${route.pattern}/`.includes(`/${name}/`) ? name.replace(/^./, (first) => first.toUpperCase()) : name;
    return [{ ...list(urlOf(route, address), title), isNumbered: true }];
  }

  function evaluateRoute(route: Route, subject: Subject): Placement {
    const { file, pattern, parameters, rendersContent } = route;
    const { world, holdsFile, slug } = worldOf(subject, 1, [MORE]);
    const runtime = createRuntime(project, sources, world);
    const built = parameters.length > 0 ? runtime.pathsOf(file) : undefined;
    const asked = {
      params: parameters.length === 1 ? { [String(parameters[0])]: slug() } : parameters.length > 0 ? UNKNOWN : {},
      props: {},
    };
    const placement: Placement = { urls: [], lists: [], isInDoubt: false };

    for (const path of built ?? [asked]) {
      const [params, props = {}] = ["params", "props"].map((key) => member(path, key));
      const address = fill(pattern, params);
      if (isUnknown(path) || member(path, PAGINATED) === true) {
        placement.isInDoubt ||= isUnknown(path) && rendersContent;
        if (holdsFile(props, true)) placement.lists.push(...listAt(route, path));
        continue;
      }
      runtime.rendered.clear();
      const page = rendersContent ? runtime.load(file, params, props) : undefined;
      // A page that returns early is a redirect or an error, and shows nothing.
      const isShown = rendersContent && (!page || page.jump?.is === "unknown" ? UNKNOWN : !page.jump);
      // A page that renders the file, but is shared by its copies, is a list.
      const isRendered = [...runtime.rendered].some((data) => holdsFile(data, false));
      const isOwn = rendersContent && (holdsFile(props, false) || (isRendered && !isSelective(route, subject)));
      if (!isOwn) {
        placement.isInDoubt ||=
          rendersContent && parameters.length > 0 && isShown !== false && [...runtime.rendered].some(isUnknown);
        if (built && (holdsFile(props, true) || !route.fixedPaths.has(address)))
          placement.lists.push(...listAt(route, path));
      } else if (
        isShown === UNKNOWN ||
        address === undefined ||
        (isGuarded && isOnDemand(runtime.exportOf(file, "prerender")))
      )
        placement.isInDoubt = true;
      else if (page?.jump) {
        const link = route.mayRedirect && page.jump.is === "return" && linkOf(member(page.jump.value, REDIRECT));
        if (link) placement.withheld = { url: urlOf(route, address), link };
      } else if (page && withholdsText(sources, runtime, page.scope, params, (value) => holdsFile(value, false)))
        placement.withheld = { url: urlOf(route, address) };
      else placement.urls.push(urlOf(route, address));
    }
    return placement;
  }

  function linkOf(target: unknown): string | undefined {
    const url = typeof target === "string" || target instanceof URL ? String(target) : "";
    return isWebUrl(url) && URL.parse(url)?.host !== URL.parse(project.site ?? "")?.host ? url : undefined;
  }

  const isOnDemand = (prerender: unknown) =>
    prerender !== true && (prerender !== undefined || textAt(project.config, "output") === "server");

  const budgets = new Map<Route, Bounded>();
  function bounded<T>(route: Route, evaluation: () => T) {
    const own = budgets.get(route) ?? createBounded();
    budgets.set(route, own);
    return own(evaluation);
  }

  const selective = new Map<Route, boolean>();
  function isSelective(route: Route, subject: Subject): boolean {
    if (!selective.has(route) && route.parameters.length > 0) {
      const paths = createBounded()(() =>
        createRuntime(project, sources, worldOf(subject, COPIES, []).world).pathsOf(route.file),
      );
      selective.set(route, Array.isArray(paths) && paths.length < COPIES);
    }
    return selective.get(route) === true;
  }

  return (route: Route, subject: Subject): Placement => {
    const placement = bounded(route, () => {
      const found = evaluateRoute(route, subject);
      return (found.urls.length > 0 || found.withheld?.link) && isSelective(route, subject) ? UNKNOWN : found;
    });
    return placement === UNKNOWN ? { ...NOWHERE, isInDoubt: route.rendersContent } : placement;
  };
}
