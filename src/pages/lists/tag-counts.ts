import type { Edition } from "../edition.js";

/** The tags of one language's listed entries, with their counts, by slug. */
export const tagsOf = (edition: Edition, home = "/") =>
  edition.remember(`tags ${home}`, () => new Map(edition.catalog.tags(home).map((tag) => [tag.slug, tag])));
