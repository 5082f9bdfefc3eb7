import { foldForSearch, joinedForms, withoutSigns } from "./fold.js";
import { languageTerm, stemmerOf, stemTerm } from "./stems.js";

const MAX_PHRASES = 12;
const MAX_WORDS = 32;

/** A word or a quoted phrase of a query, as typed. */
export interface Phrase {
  text: string;
  /** Set for a single word with no quotes, which also finds its other forms. */
  word?: string;
}

/** One way to find a phrase: by all of these folded terms. */
export type Terms = string[];

export function queryPhrases(query: string): Phrase[] {
  const parts = [...query.slice(0, 200).matchAll(/["“”„«「]([^"“”„»」]*)["“”„»」]?|[^\s"“”„«「]+/g)];
  const phrases = parts.map(([bare, quoted]): [string, Phrase] => {
    const text = (quoted ?? bare).replace(/\p{Cc}/gu, " ").trim();
    const word =
      quoted === undefined ? /^[\s\p{P}]*([\p{L}\p{M}]+)[\s.,:;!?)]*$/u.exec(withoutSigns(text))?.[1] : undefined;
    return [text, { text, word }];
  });
  let words = 0;
  return [...new Map(phrases).values()]
    .filter(({ text }) => {
      const count = foldForSearch(text).match(/[\p{L}\p{N}\p{Co}]+/gu)?.length ?? 0;
      words += count;
      return count > 0 && (words <= MAX_WORDS || words === count);
    })
    .slice(0, MAX_PHRASES);
}

/** A phrase is found as it is, or by its stem in an entry of one of these languages. */
export function waysToFind({ text, word }: Phrase, languages: string[]): Terms[] {
  const folded = foldForSearch(text);
  const byStem = (word && !foldForSearch(word).includes(" ") ? languages : []).flatMap((language) => {
    const whole = foldForSearch(word ?? "").toLowerCase();
    const stems = stemmerOf(language)(word ?? "").filter((stem) => stem !== whole);
    // The word may be the stem of its longer forms, and yet have a shorter one: fietsen, fiets, fiet.
    return [
      ...[whole, ...stems].map((stem) => [stemTerm(language, stem)]),
      ...stems.map((stem) => [stem, languageTerm(language)]),
    ];
  });
  const joined = joinedForms(text).length > 0 ? [[foldForSearch(text.replaceAll("\u200c", ""))]] : [];
  return [[folded], ...joined, ...byStem];
}
