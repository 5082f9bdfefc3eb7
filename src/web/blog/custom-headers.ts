import { createMatcher, fill, specificityOf } from "../../content/host-rules/pattern.js";
import type { HeaderRule } from "../../content/host-rules/read-headers.js";
import { isEndpoint } from "../../content/host-rules/source.js";
import type { Edition } from "../../pages/edition.js";
import { encodePath } from "../../support/urls.js";
import { UNLISTED } from "../http/headers.js";

type Headers = Record<string, string>;

/** Proxies and browsers refuse a response whose headers are much larger. */
const MAX_BYTES = 8192;

const CACHING = /(?:cache|surrogate|edge)-control$|^expires$/;
/** These describe the file that the author had in mind, not an error page or a redirect at its address. */
const OF_CONTENT = /^content-(?:type|disposition)$/;
/** A browser ignores or misreads these if they have two values. */
const SINGLE_VALUED =
  /^(?:content-(?:type|disposition|location)|x-(?:frame-options|content-type-options|xss-protection|dns-prefetch-control|permitted-cross-domain-policies)|referrer-policy|strict-transport-security|access-control-(?:allow-origin|allow-credentials|max-age)|cross-origin-.*|origin-agent-cluster|expires|refresh|retry-after)$/;
/** These could pass a secret address to others, or let a branch decide something for the whole origin. */
const NOT_FOR_SECRETS =
  /^(?:x-robots-tag|referrer-policy|link|refresh|report.*|access-control-.*|strict-transport-security)$/;

/** A report names the address of the page. */
const withoutReports = (policy: string) =>
  policy
    .split(",")
    .map((one) =>
      one
        .split(";")
        .filter((directive) => !/^\s*report-(?:uri|to)\b/i.test(directive))
        .join(";"),
    )
    .join(",");

/** What all matching rules say, by lower-case name. A header with no values is removed. */
function wantedAt(edition: Edition, path: string) {
  const matches = edition.remember("header rules", () => createMatcher(edition.settings.headerRules ?? []));
  const wanted = new Map<string, { name: string; values: Set<string>; rule: HeaderRule }>();
  let bytes = 0;
  for (const { rule, captures } of matches(path)) {
    for (const [name, written] of rule.headers) {
      const key = name.toLowerCase();
      const value = written === null ? null : fill(written, captures, encodePath);
      bytes += name.length + (value?.length ?? 0);
      if (bytes > MAX_BYTES) return wanted;
      const earlier = wanted.get(key);
      // One rule may spread its Cache-Control over several lines, but two rules would contradict each other.
      const replaces = SINGLE_VALUED.test(key) || (CACHING.test(key) && earlier?.rule !== rule);
      const isOutranked = earlier?.values.size && specificityOf(earlier.rule.from) > specificityOf(rule.from);
      if (value !== null && replaces && isOutranked) continue;
      const kept = replaces ? [] : (earlier?.values ?? []);
      wanted.set(key, { name, values: new Set(value === null ? [] : [...kept, value]), rule });
    }
  }
  return wanted;
}

/** Applies `_headers` to a response's own headers. Call it last, so that it sees whether they include `UNLISTED`. */
export function withCustomHeaders(edition: Edition, path: string, status: number, own: Headers): Headers {
  // Under /-/, the blog has only its pictures, cards, subscribe pages and shared drafts.
  if (!edition.settings.headerRules || (isEndpoint(path) && status !== 200)) return own;
  const isSecret = own["X-Robots-Tag"] === UNLISTED["X-Robots-Tag"];
  const wanted = wantedAt(edition, path);
  const headers = new Map(Object.entries(own).map(([name, value]) => [name.toLowerCase(), [name, value] as const]));
  for (const [key, { name, values }] of wanted) {
    if (status !== 200 && (CACHING.test(key) || OF_CONTENT.test(key))) continue;
    if (isSecret && (CACHING.test(key) || NOT_FOR_SECRETS.test(key))) continue;
    // A CDN would otherwise follow Inkhook's default rather than the author's choice.
    if (key === "cache-control" && !wanted.has("cdn-cache-control")) headers.delete("cdn-cache-control");
    const [ownName = name, ownValue] = headers.get(key) ?? [];
    // Inkhook's own links name its endpoints, which a preload must not replace.
    const joined = [...(key === "link" && ownValue && values.size > 0 ? [ownValue] : []), ...values].join(", ");
    const value = isSecret && key.startsWith("content-security-policy") ? withoutReports(joined) : joined;
    if (value === "") headers.delete(key);
    else headers.set(key, [ownName, value]);
  }
  return Object.fromEntries(headers.values());
}

/** `inkhook preview` must show each save at once, so nothing may be cached, and its reloading script must run. */
export function forLocalPreview(headers: Headers, own: Headers): Headers {
  const blocksScript = (value: string) => /(?:default|script|connect)-src|sandbox/i.test(value);
  const custom = Object.entries(headers)
    .filter(([name]) => !CACHING.test(name.toLowerCase()))
    .map(([name, value]) => [
      name === "Content-Security-Policy" && blocksScript(value) ? `${name}-Report-Only` : name,
      value,
    ]);
  return Object.fromEntries([...custom, ...Object.entries(own).filter(([name]) => CACHING.test(name.toLowerCase()))]);
}
