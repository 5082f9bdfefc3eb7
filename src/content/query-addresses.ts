import { splitSuffix } from "../support/urls.js";
import { sitePath } from "./permalink.js";
import { looseKey } from "./routes.js";

const TRACKING = /^(?:utm_\w+|fbclid|gclid|mc_[ce]id|ref)$/i;
const MOST_PARAMETERS = 8;

/** Whether an old address is told from others by its query, as `/?p=12` is. */
export const hasQuery = (address: string): boolean => /^[^#]*\?[^#]*=/.test(address);

/** The part of such an address before its query. `/index.php` is what answered at `/`. */
export const queriedPath = (path: string): string => looseKey(path.replace(/\/index\.php$/, "/")) || "/";

const joined = (path: string, pairs: [string, string][]) => {
  const query = new URLSearchParams(pairs);
  query.sort();
  return `${queriedPath(path)}?${query}`;
};

export const parametersOf = (query: string): [string, string][] =>
  [...new URLSearchParams(query)].filter(([name]) => !TRACKING.test(name));

/** The one spelling of an old address, with its query if it has one. */
export function oldAddress(written: string): string {
  if (!hasQuery(written)) return sitePath(written);
  return joined(sitePath(written), [...new URLSearchParams(splitSuffix(written)[1].replace(/#.*/s, ""))]);
}

/** The old addresses that a request may mean, surest first: its whole query, and then each parameter alone. */
export function addressesAskedBy(path: string, query: string): string[] {
  const all = [...new URLSearchParams(query)].slice(0, MOST_PARAMETERS);
  const choices = [all, parametersOf(query).slice(0, MOST_PARAMETERS), ...all.map((pair) => [pair])];
  return [...new Set(choices.filter((pairs) => pairs.length > 0).map((pairs) => joined(path, pairs)))];
}

/** An alias with a query stands for its bare path too, unless that is a script, which served every page. */
export function aliasesFor(written: string): string[] {
  const path = sitePath(written);
  if (!hasQuery(written)) return [path];
  return /^\/$|\.(?:php|aspx?|cgi|jsp|pl)$/i.test(path) ? [oldAddress(written)] : [oldAddress(written), path];
}
