import { createMatcher, hasWildcard } from "../content/host-rules/pattern.js";
import { isRedirect, type RedirectRule, rulesAmong } from "../content/host-rules/redirect-rule.js";
import type { Edition } from "../pages/edition.js";
import { outcomeFor } from "../pages/redirects.js";
import { plural } from "../support/text.js";
import { encodePath, isExternal, readablePath } from "../support/urls.js";

/** Hosts match the whole path of a request, so a path gets the site's sub-path. */
const withBase = ({ base }: Edition, address: string) =>
  address.startsWith("/") && !isExternal(address) ? base + address : address;

/** A rule that names one address is written as Inkhook answers it, in one hop, and is left out if it is not used. */
function exactLine(edition: Edition, rule: RedirectRule): string | undefined {
  const outcome = outcomeFor(edition, rule.from);
  if (!("rule" in outcome) || outcome.rule !== rule) return undefined;
  const source = edition.href(rule.from);
  if (outcome.is === "redirect") return `${source} ${outcome.location} ${outcome.status}`;
  return `${source} ${edition.href(outcome.path ?? "/404.html")} ${rule.status}`;
}

/**
 * Cloudflare Pages rejects a `!`. Netlify does not need one, because the export leaves out the pages that a forced rule
 * hides. Only a rule with a query, which Cloudflare Pages cannot follow anyway, keeps it.
 */
function patternLine(edition: Edition, { from, query, to, status, force }: RedirectRule): string {
  const encode = (text: string) => encodeURIComponent(text).replace(/^%3A/, ":");
  const parameters = (query ?? []).map(([name, value]) => `${encode(name)}=${encode(value)}`);
  const target = withBase(edition, to || "/404.html").replace(/[^!-~]+/g, encodeURIComponent);
  return [edition.href(from), ...parameters, target, `${status}${force && query ? "!" : ""}`].join(" ");
}

/** The author's rules for the export's `_redirects`, in their order. */
export function redirectLines(edition: Edition): string[] {
  return (edition.settings.redirectRules ?? []).flatMap((line) => {
    if ("exportOnly" in line) return line.exportOnly.replace(/\S+/g, (word) => withBase(edition, word));
    return hasWildcard(line.from) || line.query ? patternLine(edition, line) : (exactLine(edition, line) ?? []);
  });
}

export function headerLines(edition: Edition): string[] {
  return (edition.settings.headerRules ?? []).flatMap(({ from, headers, exportOnly = [] }) => [
    isExternal(from) ? from : edition.base + encodePath(from),
    ...headers.map(([name, value]) => (value === null ? `  ! ${name}` : `  ${name}: ${value}`)),
    ...exportOnly.map((line) => `  ${line}`),
  ]);
}

/** Whether `redirectLines` covers this path. A file there would hide the rule on Netlify. */
export function isLeftToRule(edition: Edition, path: string): boolean {
  if (!edition.settings.redirectRules) return false;
  const outcome = outcomeFor(edition, path);
  return "rule" in outcome && outcome.rule !== undefined;
}

/** Cloudflare Pages has no way to let a file win over a rule, so the author is told which wildcards cover files. */
export function warningsOfCoveredFiles(edition: Edition, paths: string[]): string[] {
  const patterns = rulesAmong(edition.settings.redirectRules).filter(
    (rule) => hasWildcard(rule.from) && !rule.query && (isRedirect(rule) || rule.status === 200),
  );
  const matches = createMatcher(patterns);
  const covered = new Map<RedirectRule, string[]>();
  for (const path of paths) {
    const rule = matches(path)[0]?.rule;
    if (rule) covered.get(rule)?.push(path) ?? covered.set(rule, [path]);
  }
  return [...covered].map(
    ([{ from }, all]) =>
      `The rule for ${from} also matches ${plural(all.length, "file")}, such as ${readablePath(all[0] ?? "")}. Netlify serves the files, but Cloudflare Pages follows the rule; for that host, narrow the rule.`,
  );
}
