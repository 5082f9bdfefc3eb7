const UNSPACED = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Script=Thai}ー]/gu;
const LETTERS: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ё: "е" };
const MOST_PHRASES = 12;
const MOST_WORDS = 32;

/** Takes accents off and spells out ligatures, where SQLite's tokenizer would not. */
export function foldAccents(text: string): string {
  return text.replace(/[^\0-\x7f]+/g, (run) =>
    run
      .normalize("NFKD")
      .replace(/[\u0300-\u036f]/g, "")
      .normalize()
      .replace(/[ßæœøłđıё]/giu, (letter) => LETTERS[letter.toLowerCase()] ?? letter),
  );
}

/**
 * The form in which both posts and queries reach the index. Scripts that use no spaces get one around each
 * character, so that a word of any length is found as a phrase.
 */
export function foldForSearch(text: string): string {
  return foldAccents(text)
    .replace(/[^\0-\x7f]+/g, (run) => run.replace(UNSPACED, " $& "))
    .replace(/\b([cf])(?:(\+\+)|#)(?!\w)/gi, (_, letter, plus) => `${letter}${plus ? "plusplus" : "sharp"}`);
}

/** The words and quoted phrases of a query, as typed. */
export function queryPhrases(query: string): string[] {
  const parts = [...query.slice(0, 200).matchAll(/["“”„]([^"“”„]*)["“”„]?|[^\s"“”„]+/g)];
  const phrases = parts.map(([word, phrase]) => (phrase ?? word).replace(/\p{Cc}/gu, " ").trim());
  let words = 0;
  return [...new Set(phrases)]
    .filter((phrase) => {
      const count = foldForSearch(phrase).match(/[\p{L}\p{N}]+/gu)?.length ?? 0;
      words += count;
      return count > 0 && (words <= MOST_WORDS || words === count);
    })
    .slice(0, MOST_PHRASES);
}
