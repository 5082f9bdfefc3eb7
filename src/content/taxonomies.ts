import { tagSlug } from "./slug.js";

export const BUILT_IN_TAXONOMIES = ["tags", "series", "authors"];

export const taxonomiesOf = ({ taxonomies = [] }: { taxonomies?: string[] }): string[] => [
  ...new Set([...BUILT_IN_TAXONOMIES, ...taxonomies]),
];

/** A series or an author is named in prose, so the punctuation of a sentence and the domain of an email address are left out. `C++` and `C#` stay distinct. */
export function termSlug(taxonomy: string, name: string): string {
  if (taxonomy !== "series" && taxonomy !== "authors") return tagSlug(name);
  const words = name.replace(/['’]|(?<=\w)@[\w-]+\.[\w.-]+/g, "").replace(/[\s.,:;!?&%"“”«»()[\]<>/\\–—-]+/g, " ");
  return tagSlug(words.trim() || name);
}

export const termPath = (taxonomy: string, slug: string, home = "/"): string => `${home}${taxonomy}/${slug}/`;
