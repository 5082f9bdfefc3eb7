import { isExternal } from "../../support/urls.js";
import { type Finding, warning } from "../problems.js";
import { faultOfPattern } from "./pattern.js";
import { linesIn, patternOf, withinSite } from "./source.js";

export interface HeaderRule {
  /** A decoded path, which may have wildcards. Another host's URL matches nothing, and is kept for the export. */
  from: string;
  /** A null value removes the header. */
  headers: [name: string, value: string | null][];
  /** Lines that Inkhook refuses, but a static host can follow. */
  exportOnly?: string[];
}

const MAX_RULES = 500;
const HEADER = /^(?:!\s*([\w-]+)|([\w-]+)\s*:\s*(.*))$/s;

const REFUSED = [
  {
    names:
      /^(?:content-(?:length|encoding|range)|transfer-encoding|connection|keep-alive|upgrade|te|trailer|proxy-.*|accept-ranges|etag|last-modified|vary|date|age)$/i,
    why: "describes how a response is sent, which only the server knows; remove it",
  },
  {
    names: /^(?:location|status|x-accel-.*|x-sendfile)$/i,
    why: "would replace the response; write a rule in _redirects instead",
  },
  {
    names: /^basic-auth$/i,
    why: "is not supported, so these pages are public; make them drafts, or ask for the password in your proxy",
    isForExport: true,
  },
  {
    names: /^(?:set-cookie2?|service-worker-allowed|clear-site-data|nel|alt-svc)$/i,
    why: "would also affect pastes and the admin pages, which share the blog's origin; remove it, or set it in your proxy",
    isForExport: true,
  },
];

function addHeader(rule: HeaderRule, text: string): string | undefined {
  const [, removed, name = removed, value = null] = HEADER.exec(text) ?? [];
  // A push shows equal messages of a file only once, so each names its rule.
  const place = rule.from && ` under ${rule.from}`;
  if (!name)
    return `this line${place} is skipped, because it is neither a path nor a header; write /path, or Name: value on one line`;
  const skipped = (why: string) => `the header ${name}${place} is skipped, because it ${why}`;
  if (value === "") return skipped(`has no value; give it one on the same line, or write "! ${name}" to remove it`);
  if (value && /[^\t -~]/.test(value))
    return skipped("has a character that is not printable ASCII; use plain quotes and spaces, and percent-encode URLs");
  if (removed?.toLowerCase() === "content-type") return skipped("cannot be removed; set it to another type");
  const refusal = REFUSED.find(({ names }) => names.test(name));
  if (!refusal) rule.headers.push([name, value]);
  else if (refusal.isForExport) rule.exportOnly = [...(rule.exportOnly ?? []), text];
  return refusal && skipped(refusal.why);
}

/** Reads `_headers`. A fault is only a warning, because earlier versions published the file without reading it. */
export function readHeaders(text: string, siteUrl: string, findings: Finding[]): HeaderRule[] {
  const rules: HeaderRule[] = [];
  let current: HeaderRule | undefined;
  for (const { line, text: written, isCut } of linesIn(text, findings)) {
    const warn = (message: string) => findings.push(warning(line, message));
    if (!/^(?:[/*]|https?:\/\/)/i.test(written)) {
      if (isCut) continue;
      const fault = current
        ? addHeader(current, written)
        : "this line is skipped, because no path comes before it; add one, such as /*";
      if (fault) warn(fault);
      // The headers under a mistyped path must not join the rule above it.
      if (!/[:!]|\s/.test(written)) current = { from: "", headers: [] };
      continue;
    }
    const source = written.replace(/\s#.*/s, "").trim();
    const skip = (cause: string) => warn(`the rule for ${source} is skipped, because ${cause}`);
    const path = isExternal(source) ? withinSite(source, siteUrl) : source;
    current = { from: path === undefined ? source : patternOf(path), headers: [] };
    const fault = /[\s?]/.test(source)
      ? "has a space or a query; write the path alone, and each header on a line below it"
      : path && faultOfPattern(current.from);
    if (rules.length === MAX_RULES) {
      warn(`the rules from here on are skipped, because the limit is ${MAX_RULES}; combine some with *`);
      break;
    }
    if (fault) skip(`it ${fault}`);
    else if (!isCut) rules.push(current);
    if (!fault && path === undefined)
      skip("it is for another host than the site's `url`; write only the path, or remove the rule");
  }
  return rules.filter(({ headers, exportOnly }) => headers.length > 0 || exportOnly);
}
