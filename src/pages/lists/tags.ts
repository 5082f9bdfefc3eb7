import type { Edition } from "../edition.js";

/** Every listed tag with its count, by slug. */
export const tagsOf = (edition: Edition) =>
  edition.remember("tags", () => new Map(edition.catalog.tags().map((tag) => [tag.slug, tag])));
