import { type Address, addressOf, isWebUrl } from "../../support/urls.js";
import type { Settings } from "./schema.js";

const MAX_EARLIER_URLS = 10;

export const urlOf = ({ origin, base }: Address): string => origin + base;
export const hostOf = ({ origin }: Address): string => new URL(origin).host;

/** Two spellings of one address give the same text. */
export const plainUrl = (url: string): string => urlOf(addressOf(url));

/** The addresses in `old_urls`, apart from the site's own. A longer sub-path comes first, so that it matches first. */
export function oldAddressesOf({ old_urls = [] }: Pick<Settings, "old_urls">, siteUrl: string): Address[] {
  const urls = new Set(old_urls.map(plainUrl));
  if (siteUrl) urls.delete(plainUrl(siteUrl));
  return [...urls].map(addressOf).sort((a, b) => b.base.length - a.base.length);
}

export const isUnder = (path: string, base: string): boolean =>
  path.startsWith(base) && /^(?:[/?#]|$)/.test(path.slice(base.length));

/** The encoded path, query and fragment of a URL below one of these addresses. The scheme is ignored. */
export function pathBelow(addresses: Address[], written: string): string | undefined {
  const absolute = written.replace(/^\/\//, "https://");
  if (addresses.length === 0 || !isWebUrl(absolute)) return undefined;
  const { host, pathname, search, hash } = new URL(absolute);
  const address = addresses.find((one) => hostOf(one) === host && isUnder(pathname, one.base));
  return address && (pathname.slice(address.base.length) || "/") + search + hash;
}

/**
 * Carries the site's earlier addresses from one publish's settings to the next. The oldest one that `old_urls` names
 * becomes `firstUrl`. Any other may have been only a trial, and an alias that the site never had changes nothing.
 */
export function withEarlierUrls(settings: Settings, last: Settings): Settings {
  const { earlierUrls: _, firstUrl: __, ...rest } = settings;
  if (last.firstUrl) return { ...rest, firstUrl: last.firstUrl };
  const known = new Set([...(last.earlierUrls ?? []), ...(last.url ? [plainUrl(last.url)] : [])]);
  if (rest.url) known.delete(plainUrl(rest.url));
  const named = oldAddressesOf(rest, rest.url).map(urlOf);
  const firstUrl = [...known].find((url) => named.includes(url));
  if (firstUrl) return { ...rest, firstUrl };
  return known.size > 0 ? { ...rest, earlierUrls: [...known].slice(-MAX_EARLIER_URLS) } : rest;
}
