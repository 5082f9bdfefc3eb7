import { createRequire } from "node:module";
import { orElse } from "../../support/errors.js";
import { stemArabic } from "./arabic.js";
import { foldAccents, foldForSearch, withoutSigns } from "./fold.js";

const require = createRequire(import.meta.url);

const STEMMERS: Record<string, string> = {
  ...{ ar: "arabic", bg: "bulgarian", da: "danish", de: "german", el: "greek", en: "english", es: "spanish" },
  ...{ fi: "finnish", fr: "french", ga: "irish", hi: "indian", hu: "hungarian", hy: "armenian", id: "indonesian" },
  ...{ it: "italian", lt: "lithuanian", ne: "nepali", nl: "dutch", no: "norwegian", pt: "portuguese", ro: "romanian" },
  ...{ ru: "russian", sr: "serbian", sv: "swedish", ta: "tamil", tr: "turkish", uk: "ukrainian" },
};
const MAX_CACHED_STEMS = 30_000;
/** A private-use character, which no folded text holds. */
const TERM_SIGN = "\ue000";

export const STEMMED_LANGUAGES = Object.keys(STEMMERS);

/** The language's code, if its words can be stemmed. */
export function stemmedLanguage(tag: string | undefined): string | undefined {
  const code =
    tag
      ?.toLowerCase()
      .split(/[-_]/)[0]
      ?.replace(/^n[bn]$/, "no") ?? "";
  return Object.hasOwn(STEMMERS, code) ? code : undefined;
}

/** The index term that every document in the language has. */
export const languageTerm = (language: string): string => TERM_SIGN + language;
/** The index term for all words with this stem in the language, except the stem itself. */
export const stemTerm = (language: string, stem: string): string => languageTerm(language) + TERM_SIGN + stem;

const WORD = /[\p{L}\p{M}]+/gu;

type Stemmer = (word: string) => string;

const stemmers = new Map<string, (word: string) => string[]>();

/** Maps a word to its index stems. It loads code, so never call it under a deadline. */
export function stemmerOf(language: string): (word: string) => string[] {
  const loaded = stemmers.get(language);
  if (loaded) return loaded;
  const stemmer: Stemmer = language === "ar" ? stemArabic : require(`@orama/stemmers/${STEMMERS[language]}`).stemmer;
  const known = new Map<string, string[]>();
  const stemsOf = (word: string) => {
    if (known.size > MAX_CACHED_STEMS) known.clear();
    const found = known.get(word) ?? findStems(word, language, stemmer);
    known.set(word, found);
    return found;
  };
  stemmers.set(language, stemsOf);
  return stemsOf;
}

/** A stemmer's rules know accents, which readers often leave out, so a word is stemmed with and without them. */
function findStems(word: string, language: string, stemmer: Stemmer): string[] {
  const lower = (language === "tr" ? word.toLocaleLowerCase("tr") : word.toLowerCase()).normalize();
  const whole = foldForSearch(lower);
  if (lower.length < 3 || lower.length > 40 || whole.includes(" ")) return [whole];
  const bare = foldAccents(lower);
  const unaccented = language === "pt" ? bare.replace(/cao$/, "ção").replace(/coes$/, "ções") : bare;
  const spellings = language === "ar" ? [bare] : /^\p{sc=Latn}/u.test(lower) ? [lower, unaccented] : [lower];
  // The Bulgarian stemmer throws on some ordinary words.
  const stemOf = (spelling: string) => foldForSearch(orElse(spelling, () => stemmer(spelling)).toLowerCase()) || whole;
  return [...new Set([...new Set(spellings)].map(stemOf))];
}

/** The stem terms that are indexed in addition to a text's words. */
export function stemTerms(text: string, language: string): string {
  const stemsOf = stemmerOf(language);
  const terms = new Set<string>();
  const words = /[^\0-\x7f]/.test(text) ? withoutSigns(text).match(WORD) : text.match(/[a-z]+/gi);
  for (const word of new Set(words)) {
    for (const stem of stemsOf(word))
      if (stem !== word.toLowerCase() && !stem.includes(" ")) terms.add(stemTerm(language, stem));
  }
  return [...terms].join(" ");
}
