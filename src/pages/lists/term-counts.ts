import type { Term } from "../../content/entry.js";
import type { Edition } from "../edition.js";
import { asQuery } from "../reads.js";

/** The terms of one language's listed entries, with their counts, by slug. A blog with one author has no author pages. */
export function termsOf(edition: Edition, taxonomy: string, home = "/"): Map<string, Term & { count: number }> {
  return edition.remember(`terms ${taxonomy} ${home}`, () => {
    const { catalog } = edition;
    const terms = taxonomy === "authors" && !catalog.hasSeveralTerms(taxonomy) ? [] : catalog.terms(taxonomy, home);
    return new Map(terms.map((term) => [term.slug, term]));
  });
}

export const tagsOf = (edition: Edition, home = "/") => termsOf(edition, "tags", home);

export const hasTerm = asQuery((edition, taxonomy: string, slug: string, home: string) =>
  termsOf(edition, taxonomy, home).has(slug),
);
