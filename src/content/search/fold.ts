import { JOINING } from "../scripts.js";

/** Accents, Hebrew's points, Arabic's and Syriac's vowel marks, Hindi's nukta, and what only changes a letter's shape. */
const IGNORED =
  // biome-ignore lint/suspicious/noMisleadingCharacterClass: each mark is meant alone
  /[\u00ad\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0610-\u061a\u0640\u064b-\u065f\u0670\u06d6-\u06dc\u06df-\u06e8\u06ea-\u06ed\u0730-\u074a\u093c\u200d\u2060\ufe00-\ufe0f\u{e0100}-\u{e01ef}]/gu;
const LETTERS: Record<string, string> = {
  ...{ ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ё: "е", ς: "σ" },
  // Arabic and Persian keyboards differ in these.
  ...{ ٱ: "ا", ى: "ي", ی: "ي", ک: "ك", ة: "ه" },
};
const LETTER = new RegExp(`[${Object.keys(LETTERS).join("")}]`, "giu");
/** SQLite uses Unicode 6.1, and so treats any later emoji or symbol as a letter. */
const NO_LETTER = /(?!\u00ad|\u200d|\u2060)[^\0-\x7f\p{L}\p{N}\p{M}]|\p{Extended_Pictographic}|\u20e3|\u02bb|\u02bc/gu;
const JOINING_LETTER = new RegExp(`[${JOINING}]\\p{M}*`, "gu");
/** SQLite splits words at every combining mark, but not at private-use characters. */
const PRIVATE_MARKS = 0xf0000;

const beyondAscii = (text: string, change: (run: string) => string) => text.replace(/[^\0-\x7f]+/g, change);

/** Leaves only what may be part of a word, beyond ASCII. A raised or lowered digit is a word of its own. */
export const withoutSigns = (text: string): string =>
  beyondAscii(text, (run) =>
    run
      .replace(/(?<=[\u0900-\u0dff])\u200c/g, "")
      .replace(NO_LETTER, " ")
      .replace(/\p{No}/gu, " $& "),
  );

/** Persian joins some words with a non-joiner, which many typists omit. This returns those words without it. */
export const joinedForms = (text: string): string[] =>
  text.includes("\u200c")
    ? (text.match(/(?<![\p{L}\p{M}])[\p{L}\p{M}]+(?:\u200c[\p{L}\p{M}]+)+/gu) ?? []).map((word) =>
        word.replaceAll("\u200c", ""),
      )
    : [];

/** Takes accents and vowel marks off, and spells out ligatures. */
export function foldAccents(text: string): string {
  return beyondAscii(text, (run) =>
    run
      .normalize("NFKD")
      .replace(IGNORED, "")
      .normalize()
      .replace(LETTER, (letter) => LETTERS[letter.toLowerCase()] ?? letter)
      .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16)),
  );
}

/**
 * The form in which both posts and queries reach the index. Scripts that use no spaces get one around each
 * letter, so that a word of any length is found as a phrase.
 */
export function foldForSearch(text: string): string {
  return beyondAscii(foldAccents(withoutSigns(text)), (run) =>
    run
      .replace(JOINING_LETTER, " $& ")
      .replace(/\p{M}/gu, (mark) => String.fromCodePoint(PRIVATE_MARKS + ((mark.codePointAt(0) ?? 0) % 0x1fffe))),
  ).replace(/\b([cf])(?:(\+\+)|#)(?!\w)/gi, (_, letter, plus) => `${letter}${plus ? "plusplus" : "sharp"}`);
}
