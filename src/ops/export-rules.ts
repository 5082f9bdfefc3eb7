import { createMatcher, faultOfPattern, hasWildcard } from "../content/host-rules/pattern.js";
import { isRedirect, type RedirectLine, type RedirectRule, rulesAmong } from "../content/host-rules/redirect-rule.js";
import { patternOf } from "../content/host-rules/source.js";
import { sitePath } from "../content/permalink.js";
import type { Edition } from "../pages/edition.js";
import { outcomeFor } from "../pages/redirects.js";
import { plural } from "../support/text.js";
import { encodePath, isExternal, readablePath } from "../support/urls.js";

/** Hosts match the whole path of a request, so a path gets the site's sub-path. */
const withBase = ({ base }: Edition, address: string) =>
  address.startsWith("/") && !isExternal(address) ? base + address : address;

/** The line for one address, as Inkhook answers it, in one hop. There is none if the rule is not used there. */
function exactLine(edition: Edition, rule: RedirectRule, path: string): string | undefined {
  const outcome = outcomeFor(edition, path);
  if (!("rule" in outcome) || outcome.rule !== rule) return undefined;
  const source = edition.href(path);
  if (outcome.is === "redirect") return `${source} ${outcome.location} ${outcome.status}`;
  return `${source} ${edition.href(outcome.path ?? "/404.html")} ${rule.status}`;
}

/**
 * Cloudflare Pages rejects a `!`. Netlify does not need one, because a page that a forced rule hides is left out or
 * has its own line. Only a rule with a query, which Cloudflare Pages cannot follow anyway, keeps it.
 */
function patternLine(edition: Edition, { from, query, to, status, force }: RedirectRule): string {
  const encode = (text: string) => encodeURIComponent(text).replace(/^%3A/, ":");
  const parameters = (query ?? []).map(([name, value]) => `${encode(name)}=${encode(value)}`);
  const target = withBase(edition, to || "/404.html").replace(/[^!-~]+/g, encodeURIComponent);
  return [edition.href(from), ...parameters, target, `${status}${force && query ? "!" : ""}`].join(" ");
}

/** The paths at which a line may apply although Inkhook's answer to a plain request does not show it. */
function conditionalSourceOf(line: RedirectLine): string | undefined {
  if ("from" in line) return line.query && line.from;
  const source = patternOf(sitePath(line.exportOnly.split(" ")[0] ?? ""));
  return faultOfPattern(source) ? "/*" : source;
}

/**
 * The author's rules for the export's `_redirects`. Cloudflare Pages wants the lines for one address first. They give
 * Inkhook's own answer, so they can pass any line but a conditional one for the same address.
 * `keptPages` are the hidden pages that the export has, by the rule that hides them. Netlify needs a `!` for each.
 */
export function redirectLines(edition: Edition, keptPages: Map<RedirectRule, string[]>): string[] {
  const lines = edition.settings.redirectRules ?? [];
  const conditionalsAt = createMatcher(
    lines.flatMap((line, order) => {
      const from = conditionalSourceOf(line);
      return from ? { from, order } : [];
    }),
  );
  const first: string[] = [];
  const rest: string[] = [];
  for (const [order, line] of lines.entries()) {
    if ("exportOnly" in line) {
      rest.push(line.exportOnly.replace(/\S+/g, (word) => withBase(edition, word)));
      continue;
    }
    const addExact = (path: string, mark: string) => {
      const text = exactLine(edition, line, path);
      if (text) (conditionalsAt(path).some(({ rule }) => rule.order < order) ? rest : first).push(text + mark);
    };
    for (const path of keptPages.get(line) ?? []) addExact(path, "!");
    if (hasWildcard(line.from) || line.query) rest.push(patternLine(edition, line));
    else addExact(line.from, "");
  }
  return [...first, ...rest];
}

export function headerLines(edition: Edition): string[] {
  return (edition.settings.headerRules ?? []).flatMap(({ from, headers, exportOnly = [] }) => [
    isExternal(from) ? from : edition.base + encodePath(from),
    ...headers.map(([name, value]) => (value === null ? `  ! ${name}` : `  ${name}: ${value}`)),
    ...exportOnly.map((line) => `  ${line}`),
  ]);
}

/** The rule that answers at this path. A file there would hide it on Netlify. */
export function ruleAt(edition: Edition, path: string): RedirectRule | undefined {
  const outcome = edition.settings.redirectRules && outcomeFor(edition, path);
  return outcome && "rule" in outcome ? outcome.rule : undefined;
}

/** Returns a function that says whether a rewrite may show the page at a path. The host then needs its file. */
export function createRewriteTest(edition: Edition): (path: string) => boolean {
  const rewrites = rulesAmong(edition.settings.redirectRules).filter((rule) => !isRedirect(rule) && rule.to !== "");
  const matches = createMatcher(
    rewrites.map((rule) => {
      const outcome = hasWildcard(rule.from) ? undefined : outcomeFor(edition, rule.from);
      const shown = outcome?.is === "rewrite" && outcome.rule === rule ? outcome.path : undefined;
      // Everything from the first placeholder on is left open, because a spare file does no harm.
      return { from: shown ?? sitePath(rule.to).replace(/:[A-Za-z].*/s, "*") };
    }),
  );
  return (path) => matches(path).length > 0;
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
