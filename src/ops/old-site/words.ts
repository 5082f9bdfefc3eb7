import { decodePath } from "../../support/urls.js";

/** In scripts without spaces between words, each character is treated as a word. A bare URL may be shown decoded. */
export const wordsOf = (text: string): string[] =>
  decodePath(text)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .match(
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}\p{M}])+/gu,
    ) ?? [];

/** Two texts have the same key if they differ only in case, spacing and punctuation. */
export const keyOf = (text: string): string => wordsOf(text).join(" ");

/** Each sequence of `length` words, starting at every `step`-th word. */
export function* phrasesOf(words: string[], length: number, step = 1): Generator<string> {
  for (let at = 0; at + length <= words.length; at += step) yield words.slice(at, at + length).join(" ");
}

export function tally<Key>(keys: Iterable<Key>): Map<Key, number> {
  const counts = new Map<Key, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}
