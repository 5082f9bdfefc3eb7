import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { fingerprint } from "../../support/hash.js";

/** Followers would get one post in each language, so they get only that in the site's own. */
export const isTranslation = ({ catalog }: Edition, { translationKey, language }: CatalogEntry): boolean =>
  Boolean(language && translationKey && catalog.translations(translationKey).some((other) => !other.language));

/** Changes when what an entry says does, and not with its address or its other front matter. */
export const contentOf = ({ catalog }: Edition, { title, description, image, tags, document }: CatalogEntry): string =>
  fingerprint(JSON.stringify([title, description, image, tags, catalog.html(document)]));
