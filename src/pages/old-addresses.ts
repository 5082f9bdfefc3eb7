import { hostOf, oldAddressesOf, pathBelow, urlOf } from "../content/settings/old-urls.js";
import { type Address, encodePath } from "../support/urls.js";
import type { Edition } from "./edition.js";

export const oldAddresses = (edition: Edition): Address[] =>
  edition.remember("old addresses", () => oldAddressesOf(edition.settings, edition.origin + edition.siteBase));

/** The old addresses on other hosts. Only these had another account on the fediverse. */
export const oldDomains = (edition: Edition): Address[] =>
  oldAddresses(edition).filter((address) => hostOf(address) !== hostOf(edition));

/** The path, without any sub-path, that a URL at an old address names. */
export const pathAtOldAddress = (edition: Edition, url: string): string | undefined =>
  pathBelow(oldAddresses(edition), url);

/** The live edition with the URLs that it had at an old address. */
export function editionAt(edition: Edition, address: Address): Edition {
  const url = urlOf(address);
  return {
    ...edition,
    ...address,
    siteBase: address.base,
    href: (path) => address.base + encodePath(path),
    absolute: (path) => url + encodePath(path),
    remember: (key, make) => edition.remember(`${url} ${key}`, make),
  };
}
