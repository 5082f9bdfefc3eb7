const SUFFIXES = ["ها", "ان", "ات", "ون", "ين", "يه", "ه", "ي"];

/**
 * The "light10" stemmer of Larkey, Ballesteros and Connell, for a word that is folded already.
 * The package's stemmer mistakes a noun's first letter for a verb prefix, which separates most plurals from singulars.
 */
export function stemArabic(word: string): string {
  let stem = word.replace(/^و(?=...)/, "").replace(/^(?:[بكف]?ال|لل)(?=..)/, "");
  for (const suffix of SUFFIXES)
    if (stem.endsWith(suffix) && stem.length - suffix.length >= 2) stem = stem.slice(0, -suffix.length);
  return stem;
}
