import { encodePath, isExternal, splitSuffix } from "../../support/urls.js";
import {
  type Captures,
  createMatcher,
  fill,
  isCatchAll,
  isPattern,
  isSafeCapture,
  type Match,
  referencesIn,
} from "./pattern.js";

export interface RedirectRule {
  /** A decoded path, which may have wildcards. */
  from: string;
  /** The parameters that the request must have. A value that begins with a colon is a placeholder. */
  query?: [name: string, value: string][];
  /** As written: a path from the blog's root, or an absolute URL. Empty for a 404 or 410 with no page of its own. */
  to: string;
  status: number;
  force?: true;
}

/** A line that only a static host can follow, such as a proxy. It is kept for the export. */
export interface ExportOnlyLine {
  exportOnly: string;
}

export type RedirectLine = RedirectRule | ExportOnlyLine;

/** A chain with more steps than this counts as a loop. */
export const MAX_CHAIN = 10;

export const isRedirect = ({ status }: RedirectRule): boolean => status >= 300 && status < 400;

export const rulesAmong = (lines: RedirectLine[] = []): RedirectRule[] => lines.filter((line) => "from" in line);

/** Whether a rule gives one answer for any address, which then says nothing about that address. */
export const isFallback = ({ from, to, query }: RedirectRule): boolean =>
  isCatchAll(from) && !query && referencesIn(to).length === 0;

/** The entries of `[redirects]` that name a single address. The others become rules. */
export const exactRedirects = (redirects: Record<string, string>): [string, string][] =>
  Object.entries(redirects).filter(([from]) => !isPattern(from));

export const placeholderIn = (value: string): string | undefined => /^:([A-Za-z]\w*)$/.exec(value)?.[1];

/** Adds the query's captures. Undefined if the request lacks a parameter, or if a capture is unsafe in a target. */
export function capturesFor({ rule, captures }: Match<RedirectRule>, query: URLSearchParams): Captures | undefined {
  const all = new Map(captures);
  for (const [name, wanted] of rule.query ?? []) {
    const placeholder = placeholderIn(wanted);
    if (placeholder ? !query.get(name) : !query.getAll(name).includes(wanted)) return undefined;
    if (placeholder) all.set(placeholder, query.get(name) ?? "");
  }
  return referencesIn(rule.to).every((name) => isSafeCapture(all.get(name) ?? "")) ? all : undefined;
}

/** The rule's target, encoded. A capture cannot add a query or a fragment, or make a path into another host's URL. */
export function targetOf({ to }: RedirectRule, captures: Captures): string {
  const [path, suffix] = splitSuffix(to);
  const filled = fill(path, captures, encodePath);
  const rest = fill(suffix, captures, (value) => encodeURIComponent(value.toWellFormed()));
  return (isExternal(to) ? filled : filled.replace(/^\/+/, "/")) + rest;
}

/** A rule that matches nearly any link would silence every warning of a broken one. */
const isTooWide = (rule: RedirectRule) =>
  isCatchAll(rule.from) && (rule.from.includes("*") || rule.query !== undefined || isFallback(rule));

/** The sources of the rules that make a link work. This is all that linking knows of the rules. */
export const linkableSources = (lines?: RedirectLine[]): string[] =>
  rulesAmong(lines).flatMap((rule) => (rule.status >= 400 || isTooWide(rule) ? [] : rule.from));

/** Returns a function that says whether a rule leads on from a decoded path. */
export function createRuleTest(lines?: RedirectLine[]): (path: string) => boolean {
  const matches = createMatcher(linkableSources(lines).map((from) => ({ from })));
  return (path) => matches(path).length > 0;
}
