import { splitSuffix } from "../support/urls.js";
import { sitePath } from "./permalink.js";
import { looseKey } from "./routes.js";

const TRACKING = /^(?:utm_\w+|fbclid|gclid|mc_[ce]id|ref)$/i;
const MAX_PARAMETERS = 8;

/** Whether an old address is identified by its query, as `/?p=12` is. */
export const hasQuery = (address: string): boolean => /^[^#]*\?[^#]*=/.test(address);

/** The part of such an address before its query. `/index.php` means `/`. */
export const queriedPath = (path: string): string => looseKey(path.replace(/\/index\.php$/, "/")) || "/";

const joined = (path: string, pairs: [string, string][]) => {
  const query = new URLSearchParams(pairs);
  query.sort();
  return `${queriedPath(path)}?${query}`;
};

export const parametersOf = (query: string): [string, string][] =>
  [...new URLSearchParams(query)].filter(([name]) => !TRACKING.test(name));

/** The canonical form of an old address, including its query. */
export function oldAddress(written: string): string {
  if (!hasQuery(written)) return sitePath(written);
  return joined(sitePath(written), [...new URLSearchParams(splitSuffix(written)[1].replace(/#.*/s, ""))]);
}

/** The old addresses that a request may mean, best match first: the whole query, then each parameter alone. */
export function addressesAskedBy(path: string, query: string): string[] {
  const all = [...new URLSearchParams(query)].slice(0, MAX_PARAMETERS);
  const choices = [all, parametersOf(query).slice(0, MAX_PARAMETERS), ...all.map((pair) => [pair])];
  return [...new Set(choices.filter((pairs) => pairs.length > 0).map((pairs) => joined(path, pairs)))];
}

/** An alias with a query also covers its bare path, unless that path is a script that served every page. */
export function aliasesFor(written: string): string[] {
  const path = sitePath(written);
  if (!hasQuery(written)) return [path];
  return /^\/$|\.(?:php|aspx?|cgi|jsp|pl)$/i.test(path) ? [oldAddress(written)] : [oldAddress(written), path];
}
