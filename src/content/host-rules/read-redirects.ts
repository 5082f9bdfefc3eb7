import { isExternal, splitSuffix } from "../../support/urls.js";
import { type Finding, warning } from "../problems.js";
import { faultOfPattern, isCatchAll, namesIn, referencesIn } from "./pattern.js";
import { isRedirect, placeholderIn, type RedirectLine, type RedirectRule } from "./redirect-rule.js";
import { isEndpoint, linesIn, patternOf, withinSite } from "./source.js";

const STATUSES = [200, 301, 302, 303, 307, 308, 404, 410];
const STATUS = /^(\d{3})(!?)$/;
const PARAMETER = /^[^/:=?]+=/;
const FORM = "write it as /old /new 301, with %20 for a space in an address";

/** A rule as its author wrote it. */
export interface WrittenRule {
  from: string;
  to: string;
  parameters?: string[];
  status?: number;
  force?: boolean;
}

export interface ReadRule {
  rule?: RedirectRule;
  warning?: string;
  /** Inkhook skips the rule, but Netlify can follow it. */
  isExportOnly?: boolean;
}

/** A push shows equal messages of a file only once, so each names its rule. */
function refusalsFor(from: string) {
  const skipped = (cause: string): ReadRule => ({ warning: `the rule for ${from} is skipped, because ${cause}` });
  return { skipped, exportOnly: (cause: string): ReadRule => ({ ...skipped(cause), isExportOnly: true }) };
}

function faultOfTarget(to: string, pattern: string, names: string[]): string | undefined {
  const used = (text: string) => referencesIn(text).filter((name) => names.includes(name));
  // Other colons are often plain text, but one in the position of a placeholder was meant as one.
  const unknown = [...namesIn(splitSuffix(to)[0].replaceAll("*", "")), ...(/:splat\b/.test(to) ? ["splat"] : [])].find(
    (name) => !names.includes(name),
  );
  if (unknown && referencesIn(pattern).includes(unknown))
    return `uses :${unknown}, which is plain text in the source; a placeholder must begin a segment, or follow one of @ - _ . ~`;
  if (unknown)
    return `uses :${unknown}, which the source does not define; add ${unknown === "splat" ? "*" : "it"} there`;
  if (names.includes("splat") && to.endsWith("/*")) return "ends in *; write :splat for the text that * matched";
  if (!isExternal(to)) return to.startsWith("/") ? undefined : "is not a path or a URL; begin it with / or https://";
  const host = /^(?:https?:)?\/\/[^/\\?#]+/i.exec(to)?.[0] ?? to;
  if (used(host).length > 0) return "lets the request choose the host; put the placeholder in the path, after a /";
  return URL.canParse(to, "https://example.org") ? undefined : "is not a valid URL; correct it";
}

/** Checks a rule of `_redirects`, or a wildcard of `[redirects]`. */
export function readRule({ from, to, parameters = [], status = 301, force }: WrittenRule, siteUrl: string): ReadRule {
  const { skipped, exportOnly } = refusalsFor(from);
  const source = isExternal(from) ? withinSite(from, siteUrl) : from;
  if (source === undefined)
    return exportOnly(
      "it is for another host or scheme than the site's `url`; redirect that in your proxy, or remove the rule",
    );
  const [path, suffix] = splitSuffix(source);
  const pattern = patternOf(path);
  if (!pattern.startsWith("/")) return skipped(`its source is not a path; begin it with /`);
  if (isEndpoint(pattern) || pattern === "/robots.txt")
    return exportOnly(`${pattern} is one of Inkhook's own addresses; remove the rule`);
  const ofPattern = faultOfPattern(pattern);
  if (ofPattern) return skipped(`its source ${ofPattern}`);
  if (!STATUSES.includes(status))
    return exportOnly(`the status ${status} is not supported; use one of ${STATUSES.join(", ")}`);

  const query = [suffix.replace(/#.*/s, ""), ...parameters].flatMap((part) => [...new URLSearchParams(part)]);
  const names = [...namesIn(pattern), ...query.flatMap(([, value]) => placeholderIn(value) ?? [])];
  const ofTarget = to === "" && status >= 400 ? undefined : faultOfTarget(to, pattern, names);
  if (ofTarget) return skipped(`its target ${to} ${ofTarget}`);
  const rule: RedirectRule = { from: pattern, ...(query.length > 0 && { query }), to, status };
  if (!isRedirect(rule) && isExternal(to)) {
    const local = withinSite(to, siteUrl);
    if (local === undefined)
      return exportOnly(
        "Inkhook does not proxy to another host; use 302 to redirect there, or proxy it in your web server",
      );
    rule.to = local;
  }
  if (!isRedirect(rule) && isEndpoint(rule.to))
    return skipped(
      `${rule.to} is one of Inkhook's own addresses, and cannot be shown at another; use 302 to redirect there`,
    );
  if (!force) return { rule };
  if (!isCatchAll(pattern) || rule.query) return { rule: { ...rule, force } };
  return {
    rule,
    warning: `the ! is ignored, because ${from} would hide pages all over the site; remove the !, or name a folder, as in /old/*`,
  };
}

/** A line is `SOURCE [NAME=VALUE…] TARGET [STATUS[!]] [CONDITION=VALUE…]`. */
function readLine(words: string[], siteUrl: string): ReadRule {
  const [from = "", ...rest] = words;
  const { skipped, exportOnly } = refusalsFor(from);
  const parameters: string[] = [];
  while (PARAMETER.test(rest[0] ?? "")) parameters.push(rest.shift() ?? "");
  const to = STATUS.test(rest[0] ?? "") ? "" : (rest.shift() ?? "");
  const [, digits, mark] = STATUS.exec(rest[0] ?? "") ?? [];
  const conditions = rest.slice(digits ? 1 : 0);
  const stray = conditions.find((word) => !PARAMETER.test(word));
  if (stray !== undefined) return skipped(`"${stray}" is not a status; ${FORM}`);
  if (conditions.some((condition) => /^role=/i.test(condition)))
    return exportOnly(
      "Inkhook cannot test Role, so these pages are public; make them drafts, or ask for a password in your proxy",
    );
  if (conditions[0])
    return exportOnly(
      `Inkhook gives all readers the same answer, and cannot test ${conditions[0]}; remove the condition, or test it in your proxy`,
    );
  const status = digits ? Number(digits) : 301;
  if (to === "" && status < 400) return skipped(`it has no target; ${FORM}`);
  return readRule(
    { from, to: to === "-" && status >= 400 ? "" : to, parameters, status, force: mark === "!" },
    siteUrl,
  );
}

/** Reads `_redirects`. A fault is only a warning, because earlier versions published the file without reading it. */
export function readRedirects(text: string, siteUrl: string, findings: Finding[]) {
  const found: { line: number; read: RedirectLine }[] = [];
  for (const { line, text: written, isCut } of linesIn(text, findings)) {
    if (isCut) continue;
    const words = written.replace(/\s#.*/s, "").trim().split(/\s+/);
    const { rule, warning: message, isExportOnly } = readLine(words, siteUrl);
    if (message) findings.push(warning(line, message));
    if (rule || isExportOnly) found.push({ line, read: rule ?? { exportOnly: words.join(" ") } });
  }
  return found;
}
