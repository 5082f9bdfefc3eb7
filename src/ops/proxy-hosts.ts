import { addressOf } from "../support/urls.js";

/** A URL is written into the proxy's configuration only if it has no character that could be special there. */
export const isPlainUrl = (url: string): boolean =>
  /^https?:\/\/(?:[\w.-]+|\[[\da-f:]+\])(?::\d+)?(?:\/[\w.~%@+-]+)*$/.test(url) &&
  // nginx gets the decoded path.
  !/%(?:[01].|7f|22|24|5c)/i.test(url);

export const normalUrl = (url: string): string => new URL(url).href.replace(/\/+$/, "");

/** One server block of a proxy. */
export interface ProxyHost {
  origin: string;
  hostname: string;
  /** The sub-paths to pass on. If there are none, the whole host is passed on. */
  bases: string[];
  isOld: boolean;
}

/** Groups a site's addresses by host name. The current address comes first. */
export function proxyHosts(url: string, oldUrls: string[] = []): ProxyHost[] {
  // A block for HTTPS also answers HTTP, so it is preferred.
  const secureFirst = oldUrls.toSorted((a, b) => Number(b.startsWith("https:")) - Number(a.startsWith("https:")));
  const groups = new Map<string, string[]>();
  for (const address of [url, ...secureFirst]) {
    const { hostname } = new URL(address);
    groups.set(hostname, [...(groups.get(hostname) ?? []), address]);
  }
  return [...groups].map(([hostname, addresses], index) => {
    const bases = [...new Set(addresses.map((address) => addressOf(address).base))];
    const { origin } = addressOf(addresses[0] ?? url);
    return { origin, hostname, bases: bases.includes("") ? [] : bases, isOld: index > 0 };
  });
}
