import type { Entry, Term } from "./entry.js";
import { asList, asText, type FieldReader } from "./fields.js";
import { canonicalKey, type Value } from "./front-matter/field.js";
import type { Kind } from "./layout.js";
import type { EntrySettings } from "./settings/schema.js";
import { taxonomiesOf, termSlug } from "./taxonomies.js";

export function uniqueTerms(taxonomy: string, names: string[]): Term[] {
  const terms = new Map<string, Term>();
  for (const name of names) {
    const slug = termSlug(taxonomy, name);
    if (!terms.has(slug)) terms.set(slug, { name, slug });
  }
  return [...terms.values()];
}

/** An entry's terms in every taxonomy, including its tags. */
export const allTermsOf = ({ tags, terms }: Entry): Record<string, Term[]> => ({ tags, ...terms });

/** A series' name may contain commas, so only a list names several. Some themes use `series: true` as a switch. */
const seriesIn = (value: Value): string[] =>
  [value].flat().flatMap((item) => (typeof item === "boolean" ? [] : (asText(item) ?? [])));

/** An author may be written as in a mail header. */
const withoutAddress = (author: string) => author.replace(/(?<=\S)\s*<[^<>]*>$/, "");

/** Reads the terms of every taxonomy but the tags. A post that names no author is by the site's. */
export function readTerms(
  fields: FieldReader,
  { kind, authors }: { kind: Kind; authors: string[] },
  settings: EntrySettings,
): Entry["terms"] {
  function namesIn(taxonomy: string): string[] {
    if (taxonomy === "series") return fields.all("series").flatMap(({ value }) => seriesIn(value));
    if (taxonomy !== "authors") {
      const key = canonicalKey(taxonomy);
      const keys = new Set([key, key.replace(/s$/, ""), key.replace(/es$/, ""), key.replace(/ies$/, "y")]);
      return fields.all(...keys).flatMap(({ value }) => asList(value, /[,;，、]/));
    }
    if (kind !== "post" && kind !== "episode") return [];
    return (authors.length > 0 ? authors : [settings.author.trim()]).filter(Boolean).map(withoutAddress);
  }
  const found = taxonomiesOf(settings)
    .filter((taxonomy) => taxonomy !== "tags")
    .map((taxonomy) => [taxonomy, uniqueTerms(taxonomy, namesIn(taxonomy))] as const)
    .filter(([, terms]) => terms.length > 0);
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}
