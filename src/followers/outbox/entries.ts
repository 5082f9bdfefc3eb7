import { withoutMediaMarks } from "../../content/render/media/marks.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { fingerprint } from "../../support/hash.js";

/** Followers get only the version in the site's language, instead of one post per language. */
export const isTranslation = ({ catalog }: Edition, { translationKey, language }: CatalogEntry): boolean =>
  Boolean(language && translationKey && catalog.translations(translationKey).some((other) => !other.language));

/** A fingerprint of an entry's content, which ignores its URL and other front matter. */
export const contentOf = ({ catalog }: Edition, { title, description, image, tags, document }: CatalogEntry): string =>
  fingerprint(JSON.stringify([title, description, image, tags, withoutMediaMarks(catalog.html(document))]));
