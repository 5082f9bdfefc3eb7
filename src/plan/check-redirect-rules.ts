import {
  type Captures,
  createMatcher,
  hasWildcard,
  MAX_PATH_LENGTH,
  referencesIn,
  sampleOf,
} from "../content/host-rules/pattern.js";
import {
  capturesFor,
  exactRedirects,
  isFallback,
  isRedirect,
  MAX_CHAIN,
  type RedirectRule,
  rulesAmong,
  targetOf,
} from "../content/host-rules/redirect-rule.js";
import { withinSite } from "../content/host-rules/source.js";
import { sitePath } from "../content/permalink.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { oldAddress } from "../content/query-addresses.js";
import { isBuiltIn, looseKey } from "../content/routes.js";
import { themeFiles } from "../pages/files/theme-files.js";
import { once } from "../support/lazy.js";
import { compareText } from "../support/text.js";
import { isExternal, splitSuffix } from "../support/urls.js";
import { isOfList } from "./links/lists.js";
import { atUrl, linkContextOf } from "./links/resolve.js";
import type { Lookup } from "./lookup.js";
import type { Layout } from "./read-layout.js";

/** The lists and feeds that every blog has. Others, such as a year's or an unused tag's, may be free for a rule. */
const ALWAYS_SERVED = /^\/(?:(?:archive|search|tags)\/?|feed\.xml|atom\.xml|feed\.json|sitemap\.xml)?$/;
const OF_TAG = /^\/tags\/([^/]+)(?:\/|\/feed\.xml)?$/;

const queryOf = (address: string) => new URLSearchParams(splitSuffix(address)[1].replace(/#.*/s, ""));

/** Warns of the rules that loop, that are never used, that lead to nothing, or that hide an entry. */
export function checkRedirectRules(layout: Layout, lookup: Lookup): Problem[] {
  const { settings, rules, redirectRules } = layout;
  if (redirectRules.length === 0) return [];
  const matches = createMatcher(rulesAmong(settings.redirectRules));
  const exact = new Map(exactRedirects(settings.redirects).map(([from, to]) => [looseKey(oldAddress(from)), to]));
  const entryAt = (path: string) => lookup.entries("url", looseKey(path)).find(({ draft }) => !draft);
  const exists = (path: string) =>
    isBuiltIn(path, rules.languages) ||
    entryAt(path) ||
    lookup.assetAtUrl(path) ||
    lookup.assetAtUrl(path.replace(/\/?$/, "/index.html"));
  const localOf = (address: string) => (isExternal(address) ? withinSite(address, settings.url) : address);
  const withoutRules = { ...linkContextOf(layout), lookup, hasRule: () => false };
  // A translated list, or a taxonomy that the settings do not name, has no page while it is empty.
  const namedLists = { ...withoutRules, languages: [], taxonomies: settings.taxonomies ?? [] };

  function stepFrom(address: string): { rule?: RedirectRule; to: string } | undefined {
    const path = sitePath(address);
    const query = queryOf(address);
    const configured = exact.get(looseKey(path));
    for (const match of matches(path)) {
      const { rule } = match;
      const captures = capturesFor(match, query);
      if (captures && (rule.force || (configured === undefined && !exists(path))))
        return isRedirect(rule) ? { rule, to: targetOf(rule, captures) } : undefined;
    }
    return configured === undefined || exists(path) ? undefined : { to: configured };
  }

  /** Follows one address that the rule matches. A rule that only leads into a loop is not a part of it. */
  function loops(rule: RedirectRule): boolean {
    let address = `${encodeURI(sampleOf(rule.from).toWellFormed())}?${new URLSearchParams(rule.query)}`;
    let uses = 0;
    for (let count = 0; count <= MAX_CHAIN && address.length <= MAX_PATH_LENGTH; count += 1) {
      const step = stepFrom(address);
      const next = step && localOf(step.to);
      if (!step || next === undefined) return false;
      if (step.rule === rule) uses += 1;
      address = next;
    }
    return uses > 1;
  }

  /** Names what is certain to answer at a path, and so wins over a rule with no `!`. */
  function holderOf(path: string): string | undefined {
    const asset = lookup.assetAtUrl(path) ?? lookup.assetAtUrl(path.replace(/\/?$/, "/index.html"));
    const file = entryAt(path) ?? (asset?.isPublic ? asset.file : undefined);
    if (file) return file.path;
    if (exact.has(looseKey(path))) return "an entry of [redirects]";
    const tag = OF_TAG.exec(path)?.[1];
    const isList = tag
      ? lookup.entries("term", `tags/${tag}`).some(({ draft, home }) => !draft && home === "/")
      : ALWAYS_SERVED.test(path) || (!path.includes("/page/") && isOfList(path, namedLists));
    return isList || withoutRules.ownRoutes.has(looseKey(path)) ? "one of the blog's lists or feeds" : undefined;
  }

  /** The path that a rule ends at, if the blog has nothing there. */
  function deadEndOf(rule: RedirectRule, captures: Captures, stepsLeft = MAX_CHAIN): string | undefined {
    // `inkhook check inkhook.toml` reads no other file, so every target would seem to be missing.
    if (layout.sources.size === 0) return undefined;
    const address = rule.status < 400 && stepsLeft > 0 ? localOf(targetOf(rule, captures)) : undefined;
    if (address === undefined) return undefined;
    const path = sitePath(address);
    const target = atUrl(path, withoutRules);
    if (target.is === "entry" ? !target.entry.draft : target.is !== "missing" || themeFiles().has(path))
      return undefined;
    // No further rule applies to the target of a rewrite.
    for (const match of isRedirect(rule) ? matches(path) : []) {
      const next = capturesFor(match, queryOf(address));
      if (next)
        return isFallback(match.rule) || match.rule.status >= 400 ? path : deadEndOf(match.rule, next, stepsLeft - 1);
    }
    return path;
  }

  const hiderOf = (url: string) =>
    matches(url).find(({ rule, captures }) => rule.force && !rule.query && !deadEndOf(rule, captures))?.rule;

  /** The first entry that each rule hides. It asks for every source, so an incremental plan finds the same ones. */
  const firstHidden = once(() => {
    const found = new Map<RedirectRule | undefined, string>();
    for (const source of [...layout.sources.places.keys()].sort(compareText))
      for (const { url, draft } of lookup.entries("path", source)) {
        const rule = draft ? undefined : hiderOf(url);
        if (!found.has(rule)) found.set(rule, source);
      }
    return found;
  });

  function hiddenBy(rule: RedirectRule): string | undefined {
    if (!rule.force || rule.query) return undefined;
    if (hasWildcard(rule.from)) return firstHidden().get(rule);
    const entry = entryAt(rule.from);
    return entry && hiderOf(entry.url) === rule ? entry.path : undefined;
  }

  function faultOf(rule: RedirectRule): string | undefined {
    const { from, to, status, force } = rule;
    // Inkhook already adds or removes a last slash, so such a rule is harmless.
    if (to && !isExternal(to) && looseKey(sitePath(to)) === looseKey(from) && exists(from)) return undefined;
    if (isRedirect(rule) && loops(rule))
      return "is part of a loop, and is ignored wherever it loops; point it at the final URL";
    const holder = hasWildcard(from) ? undefined : holderOf(from);
    if (holder && !force)
      return `is not used while ${holder} is at that URL; remove the rule, or force it with ${status}!`;
    const deadEnd = referencesIn(splitSuffix(to)[0]).length === 0 ? deadEndOf(rule, new Map()) : undefined;
    if (deadEnd && (holder || status === 200))
      return `is not used, because the blog has nothing at ${deadEnd}; fix the target`;
    if (deadEnd && !isExternal(to))
      return `leads to ${deadEnd}, where the blog has nothing; fix the target, or write a full URL if another server answers there`;
    const hidden = hiddenBy(rule);
    if (!hidden) return undefined;
    return hasWildcard(from)
      ? `hides entries, such as ${hidden}, which stay in lists and feeds; remove the ! or the entries`
      : `hides ${hidden}, which stays in lists and feeds; remove the ! or the entry`;
  }

  return redirectRules.flatMap(({ file, line, read: rule }) => {
    if (!("from" in rule)) return [];
    const fault = faultOf(rule);
    return fault ? inFile(file, warning(line, `the rule for ${rule.from} ${fault}`)) : [];
  });
}
