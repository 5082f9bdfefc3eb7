import { createMatcher, hasWildcard, isCatchAll, MAX_PATH_LENGTH } from "../content/host-rules/pattern.js";
import {
  capturesFor,
  isFallback,
  isRedirect,
  MAX_CHAIN,
  type RedirectRule,
  rulesAmong,
  targetOf,
} from "../content/host-rules/redirect-rule.js";
import { isEndpoint, withinSite } from "../content/host-rules/source.js";
import { sitePath } from "../content/permalink.js";
import { isExternal, splitSuffix } from "../support/urls.js";
import type { Edition } from "./edition.js";

/** RFC 9110, section 4.1: a client need not accept a longer URL. */
const MAX_LOCATION_LENGTH = 8000;

/** What Inkhook does with an address when no rule applies. */
export type OwnOutcome =
  | { is: "page"; isFeed(): boolean }
  /** `isFirm` is set for `[redirects]`, and for another spelling of a page. Both count as the page does. */
  | { is: "moved"; location: string; isFirm: boolean }
  | { is: "gone" }
  | { is: "missing" };

interface Redirect {
  is: "redirect";
  location: string;
  status: number;
  dropsQuery?: boolean;
  /** The blog has nothing at the location, though something else on its host may. */
  isDeadEnd?: boolean;
  rule?: RedirectRule;
}

/** A rule that answers with another page, or with the error page if `path` is unset. */
interface Rewrite {
  is: "rewrite";
  path?: string;
  query: URLSearchParams;
  rule: RedirectRule;
}

export type Outcome = Exclude<OwnOutcome, { is: "moved" }> | Redirect | Rewrite;

/** `start` is the address that the chain came back to. It is unset if the chain was too long. */
type Loop = { is: "loop"; start?: string };

export const rulesFor = (edition: Edition, path: string) =>
  !edition.settings.redirectRules || isEndpoint(path)
    ? []
    : edition.remember("redirect rules", () => createMatcher(rulesAmong(edition.settings.redirectRules)))(path);

/** The less a rule says about an address, the less it may take from Inkhook. docs/links.md has this as a table. */
function mayReplace(rule: RedirectRule, own: OwnOutcome): boolean {
  const isExact = !hasWildcard(rule.from);
  if (own.is === "page") return Boolean(rule.force) && (isExact || !own.isFeed());
  if (own.is === "moved") return isExact && (Boolean(rule.force) || !own.isFirm);
  return own.is === "missing" || isExact || (isRedirect(rule) && !isCatchAll(rule.from));
}

const isPermanent = (status: number) => status === 301 || status === 308;

const QUERY_AND_FRAGMENT = /^([^?#]*)(\?[^#]*)?(#.*)?$/s;

/** Passes a query and a fragment on to a location, each unless the location has its own. */
export function withSuffix(location: string, suffix: string): string {
  const [, , givenQuery = "", givenFragment = ""] = QUERY_AND_FRAGMENT.exec(suffix) ?? [];
  const [, path = "", query = givenQuery, fragment = givenFragment] = QUERY_AND_FRAGMENT.exec(location) ?? [];
  return path + query + fragment;
}

/** Applies the author's rules to a decoded path, and follows redirects to their end, so that a reader makes one hop. */
export function followRules(
  edition: Edition,
  requested: string,
  requestedQuery: URLSearchParams,
  ownOutcome: (path: string) => OwnOutcome,
): Outcome {
  let stepsLeft = MAX_CHAIN;

  /** Splits an encoded location on this site. */
  function partsOf(location: string, query: URLSearchParams) {
    const [path, suffix] = splitSuffix(location.slice(edition.base.length));
    const own = /^\?([^#]*)/.exec(suffix)?.[1];
    return { path: sitePath(path), suffix, query: own === undefined ? query : new URLSearchParams(own) };
  }

  function locationOf(target: string): string | undefined {
    const url = isExternal(target) ? URL.parse(target, edition.origin)?.href : undefined;
    const local = url ? withinSite(url, edition.origin + edition.siteBase) : target;
    if (local === undefined) return url;
    // `sitePath` leaves one first slash and no `..`, so the location stays within the site.
    const suffix = encodeURI(splitSuffix(local)[1].toWellFormed()).replaceAll("%25", "%");
    return edition.href(sitePath(local)) + suffix;
  }

  function toEnd(first: Redirect, query: URLSearchParams, trail: string[]): Redirect | Loop {
    if (isExternal(first.location)) return first;
    const next = partsOf(first.location, first.dropsQuery ? new URLSearchParams() : query);
    stepsLeft -= 1;
    const isEndless = stepsLeft < 0 || next.path.length > MAX_PATH_LENGTH;
    const then = isEndless ? ({ is: "loop" } as const) : visit(next.path, next.query, trail);
    if (then.is === "loop") return then;
    // What a catch-all makes of a missing target does not show that the target exists.
    const isCaught = "rule" in then && then.rule !== undefined && isFallback(then.rule);
    if (then.is !== "redirect") {
      const exists = then.is === "page" || (then.is === "rewrite" && then.rule.status === 200) || isEndpoint(next.path);
      return { ...first, isDeadEnd: !exists || isCaught };
    }
    return {
      ...first,
      location: withSuffix(then.location, then.dropsQuery ? next.suffix.replace(/^[^#]*/, "") : next.suffix),
      status: isPermanent(first.status) && !isPermanent(then.status) ? then.status : first.status,
      dropsQuery: first.dropsQuery || then.dropsQuery,
      isDeadEnd: then.isDeadEnd || isCaught,
    };
  }

  /** As on Netlify and Cloudflare Pages, no further rule applies to the target of a rewrite. */
  function rewrite(rule: RedirectRule, location: string, query: URLSearchParams): Rewrite | undefined {
    const target = partsOf(location, query);
    const own = ownOutcome(target.path);
    const path = own.is === "moved" && !isExternal(own.location) ? partsOf(own.location, query).path : target.path;
    const exists = rule.to !== "" && !isEndpoint(path) && (path === target.path ? own : ownOutcome(path)).is === "page";
    if (!exists && rule.status === 200) return undefined;
    return { is: "rewrite", path: exists ? path : undefined, query: target.query, rule };
  }

  function visit(path: string, query: URLSearchParams, before: string[]): Outcome | Loop {
    const address = `${path}?${query}`;
    if (before.includes(address)) return { is: "loop", start: address };
    const trail = [...before, address];
    // Each address in a loop ignores the rule that loops, so the loop is passed back to where it starts.
    const isInLoop = (outcome?: Outcome | Loop) =>
      outcome?.is === "loop" && outcome.start !== address && before.length > 0;
    const own = ownOutcome(path);

    for (const match of rulesFor(edition, path)) {
      const { rule } = match;
      const captures = mayReplace(rule, own) && capturesFor(match, query);
      const target = captures && targetOf(rule, captures);
      const location = typeof target === "string" && target.length <= MAX_LOCATION_LENGTH && locationOf(target);
      if (!location) continue;
      const outcome = isRedirect(rule)
        ? toEnd({ is: "redirect", location, status: rule.status, dropsQuery: Boolean(rule.query), rule }, query, trail)
        : rewrite(rule, location, query);
      if (outcome && isInLoop(outcome)) return outcome;
      // A rule that leads nowhere must not break an address that works.
      const isHarmful = outcome?.is === "redirect" && outcome.isDeadEnd && own.is !== "missing";
      if (outcome && outcome.is !== "loop" && !isHarmful) return outcome;
      // Each try costs queries, so a long list of rules that all fail is cut short.
      if (!outcome) stepsLeft -= 1;
      if (stepsLeft < 0) break;
    }
    if (own.is !== "moved") return own;
    const moved: Redirect = { is: "redirect", location: own.location, status: 301 };
    const outcome = edition.settings.redirectRules ? toEnd(moved, query, trail) : moved;
    return outcome.is === "loop" && !isInLoop(outcome) ? moved : outcome;
  }

  // The first address of a chain never passes a loop on.
  return visit(requested, requestedQuery, []) as Outcome;
}
