import { readProfileAddress } from "../../content/settings/profile.js";
import type { Edition } from "../edition.js";

function urlOf(edition: Edition, written: string): string | null {
  const address = readProfileAddress(written);
  if (address.is === "invalid") return null;
  if (address.is === "external") return address.url;
  return edition.href(address.path) + address.suffix;
}

/** `site.logo` and `site.links`. An address that is not safe to link to is left out, and the push warns of it. */
export function profileOf(edition: Edition) {
  const { logo, links = [] } = edition.settings;
  return {
    logo: logo === undefined ? null : urlOf(edition, logo),
    links: links.flatMap(({ title, url: written }) => {
      const url = urlOf(edition, written);
      return url === null ? [] : { title, url };
    }),
  };
}
