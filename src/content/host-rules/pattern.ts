import { splitSuffix } from "../../support/urls.js";

/** What `*` (under the name `splat`) and each `:placeholder` matched, decoded. */
export type Captures = Map<string, string>;

/** A longer path matches no wildcard. */
export const MAX_PATH_LENGTH = 2048;

/** A placeholder begins a segment or follows a separator, so the colon of `/wiki/Special:Search` is plain text. */
const WILDCARD = /(\*|(?<=[/@_.~-]):[A-Za-z]\w*)/;
const REFERENCE = /:([A-Za-z]\w*)/g;
const DOT_SEGMENT = /(?:^|[/\\])\.\.?(?:[/\\]|$)/;

export const hasWildcard = (pattern: string): boolean => WILDCARD.test(pattern);

/** Whether an address, which may have a query, has a wildcard in its path. */
export const isPattern = (address: string): boolean => hasWildcard(`/${splitSuffix(address)[0]}`);

/** Whether a pattern, such as `/*` or `/:slug`, has no text of its own that limits it to a part of the site. */
export const isCatchAll = (pattern: string): boolean =>
  hasWildcard(pattern) && pattern.split(WILDCARD).every((part, at) => at % 2 === 1 || /^\/*$/.test(part));

const nameOf = (wildcard: string) => (wildcard === "*" ? "splat" : wildcard.slice(1));

export const namesIn = (pattern: string): string[] =>
  pattern.split(WILDCARD).flatMap((part, at) => (at % 2 === 1 ? nameOf(part) : []));

/** The names that a target or a header's value refers to. */
export const referencesIn = (text: string): string[] => [...text.matchAll(REFERENCE)].map(([, name = ""]) => name);

export const fill = (text: string, captures: Captures, encode: (value: string) => string): string =>
  text.replace(REFERENCE, (written, name: string) => (captures.has(name) ? encode(captures.get(name) ?? "") : written));

/** A path that the pattern matches. */
export const sampleOf = (pattern: string): string =>
  pattern
    .split(WILDCARD)
    .map((part, at) => (at % 2 === 1 ? "sample" : part))
    .join("");

/** A higher number means that a pattern says more about a path. One with no wildcard says the most. */
export const specificityOf = (pattern: string): number =>
  hasWildcard(pattern) ? pattern.replace(new RegExp(WILDCARD, "g"), "").length : Number.POSITIVE_INFINITY;

/** With one `*`, and one wildcard in a segment, a path can be divided in only one way, so matching takes linear time. */
export function faultOfPattern(pattern: string): string | undefined {
  if (pattern.split("*").length > 2) return "has more than one *; use a :placeholder for each single segment";
  const isCrowded = (segment: string) => namesIn(`/${segment}`).length > 1 || /^:[A-Za-z].*:[A-Za-z]/.test(segment);
  if (pattern.split("/").some(isCrowded)) return "has two wildcards in one segment; give each its own segment";
  const names = namesIn(pattern);
  return new Set(names).size < names.length ? "uses one placeholder twice; rename one of them" : undefined;
}

/** A capture must not climb out of the folder that the target names. */
export const isSafeCapture = (value: string): boolean => !DOT_SEGMENT.test(value) && !/\p{Cc}/u.test(value);

function compile(pattern: string): (path: string) => Captures | undefined {
  const names = namesIn(pattern);
  const source = pattern
    .split(WILDCARD)
    .map((part, at) => (at % 2 === 0 ? part.replace(/[^\w/]/g, "\\$&") : part === "*" ? "(.*)" : "([^/]+)"));
  const expression = new RegExp(`^${source.join("")}$`, "s");
  return (path) => {
    const values = expression.exec(path)?.slice(1);
    return values && new Map(names.map((name, at) => [name, values[at] ?? ""]));
  };
}

const exactKey = (path: string) => path.replace(/\/(?:index\.html)?$/, "");

export interface Match<Rule> {
  rule: Rule;
  captures: Captures;
}

/** Returns a function that finds the rules for a decoded path, in their order. A last slash makes no difference. */
export function createMatcher<Rule extends { from: string }>(rules: Rule[]): (path: string) => Match<Rule>[] {
  const exact = new Map<string, { rule: Rule; order: number }[]>();
  const patterns: { rule: Rule; order: number; match: ReturnType<typeof compile> }[] = [];
  for (const [order, rule] of rules.entries()) {
    const key = exactKey(rule.from);
    if (hasWildcard(rule.from)) patterns.push({ rule, order, match: compile(rule.from) });
    else exact.get(key)?.push({ rule, order }) ?? exact.set(key, [{ rule, order }]);
  }
  return (path) => {
    const found = (exact.get(exactKey(path)) ?? []).map((item) => ({ ...item, captures: new Map() as Captures }));
    const respelt = path.endsWith("/") ? path.slice(0, -1) : `${path}/`;
    for (const { rule, order, match } of path.length <= MAX_PATH_LENGTH ? patterns : []) {
      const captures = match(path) ?? match(respelt);
      if (captures) found.push({ rule, order, captures });
    }
    return found.sort((a, b) => a.order - b.order);
  };
}
