import { guessEncoding } from "../content/encodings.js";

export const SAMPLE_BYTES = 64 * 1024;
export const DEFAULT_CHARSET = "windows-1252";

/** Guesses the encoding of a part of a text that is not UTF-8, and returns the label that browsers know it by. */
export function charsetOf(bytes: Buffer): string {
  const text = bytes.toString("latin1");
  // The sample starts near the first non-ASCII byte and ends at a space, so that no character is split.
  const start = text.lastIndexOf("\n", text.search(/[\x80-\xff]/)) + 1;
  const end = Math.max(text.lastIndexOf("\n", start + SAMPLE_BYTES), text.lastIndexOf(" ", start + SAMPLE_BYTES));
  const isWhole = bytes.length < SAMPLE_BYTES || end <= start;
  const sample = bytes.subarray(start, isWhole ? start + SAMPLE_BYTES : end);
  return isDamagedUtf8(sample) ? DEFAULT_CHARSET : guessEncoding(sample).name.toLowerCase();
}

/** A log in UTF-8 may have a few stray bytes. The view reads such a mixture under the default label. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const letters = bytes.toString().replace(/[\0-\x7f]/g, "");
  return letters.replaceAll("\ufffd", "").length * 4 >= letters.length * 3;
}
