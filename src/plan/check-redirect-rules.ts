import { createMatcher, hasWildcard, MAX_PATH_LENGTH, sampleOf } from "../content/host-rules/pattern.js";
import {
  capturesFor,
  exactRedirects,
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
import { isExternal, splitSuffix } from "../support/urls.js";
import type { Lookup } from "./lookup.js";
import type { Layout } from "./read-layout.js";

/** Warns of the rules that loop, that an entry hides, or that hide an entry. */
export function checkRedirectRules({ settings, rules, redirectRules }: Layout, lookup: Lookup): Problem[] {
  if (redirectRules.length === 0) return [];
  const matches = createMatcher(rulesAmong(settings.redirectRules));
  const exact = new Map(exactRedirects(settings.redirects).map(([from, to]) => [looseKey(oldAddress(from)), to]));
  const entryAt = (path: string) => lookup.entries("url", looseKey(path)).find(({ draft }) => !draft);
  const exists = (path: string) =>
    isBuiltIn(path, rules.languages) ||
    entryAt(path) ||
    lookup.assetAtUrl(path) ||
    lookup.assetAtUrl(path.replace(/\/?$/, "/index.html"));

  function stepFrom(address: string): { rule?: RedirectRule; to: string } | undefined {
    const path = sitePath(address);
    const query = new URLSearchParams(splitSuffix(address)[1].replace(/#.*/s, ""));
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
      const next = step && (isExternal(step.to) ? withinSite(step.to, settings.url) : step.to);
      if (!step || next === undefined) return false;
      if (step.rule === rule) uses += 1;
      address = next;
    }
    return uses > 1;
  }

  return redirectRules.flatMap(({ file, line, read: rule }) => {
    if (!("from" in rule)) return [];
    const problem = (message: string) => inFile(file, warning(line, `the rule for ${rule.from} ${message}`));
    // Inkhook already adds or removes a last slash, so such a rule is harmless.
    if (!isExternal(rule.to) && looseKey(sitePath(rule.to)) === looseKey(rule.from) && exists(rule.from)) return [];
    if (isRedirect(rule) && loops(rule))
      return problem("is part of a loop, and is ignored wherever it loops; point it at the final URL");
    const holder = hasWildcard(rule.from) ? undefined : entryAt(rule.from);
    if (!holder || (rule.force && rule.query)) return [];
    return problem(
      rule.force
        ? `hides ${holder.path}, which stays in lists and feeds; remove the ! or the entry`
        : `is not used while ${holder.path} is at that URL; remove the rule, or force it with ${rule.status}!`,
    );
  });
}
