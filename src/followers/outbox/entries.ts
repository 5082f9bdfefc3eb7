import { Parser } from "htmlparser2";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { bodyOf } from "../../pages/entries/body.js";
import { cleanUrl } from "../../replies/text.js";
import { fingerprint } from "../../support/hash.js";

const MOST_LINKS = 100;

/** Followers would get one post in each language, so they get only that in the site's own. */
export const isTranslation = ({ catalog }: Edition, { translationKey, language }: CatalogEntry): boolean =>
  Boolean(language && translationKey && catalog.translations(translationKey).some((other) => !other.language));

/** Changes when what an entry says does, and not with its address or its other front matter. */
export const contentOf = ({ catalog }: Edition, { title, description, image, tags, document }: CatalogEntry): string =>
  fingerprint(JSON.stringify([title, description, image, tags, catalog.html(document)]));

/** The pages of other sites that it links to. */
export function linksOf(edition: Edition, entry: CatalogEntry): string[] {
  const links = new Set<string>();
  new Parser({
    onopentag(tag, { href }) {
      const url = tag === "a" && cleanUrl(href);
      if (url && !url.startsWith(edition.absolute("/"))) links.add(url);
    },
  }).end(bodyOf(edition, entry, "feed"));
  return [...links].slice(0, MOST_LINKS);
}
