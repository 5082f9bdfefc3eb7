import { once } from "../support/lazy.js";
import { UNSPACED, WIDE_PUNCTUATION } from "./scripts.js";

/** Short runs, because the segmenter copies its input for every word. */
const UNSPACED_RUN = new RegExp(`[${UNSPACED}]{1,200}`, "gu");
const NO_WORD = new RegExp(`[${UNSPACED}${WIDE_PUNCTUATION}]+`, "gu");
/** Only this many characters are segmented by dictionary. The count for the rest is extrapolated. */
const SAMPLE_LENGTH = 5000;

const segmenter = once(() => new Intl.Segmenter("en", { granularity: "word" }));

/** `text` has single spaces, and none at its ends. */
export function countWords(text: string): number {
  const runs = /[\u0e00-\u17ff\u2e80-\ud8ff\uf900-\uffef]/.test(text) ? text.match(UNSPACED_RUN) : null;
  if (runs) return countUnspaced(runs) + (text.replace(NO_WORD, " ").match(/[\p{L}\p{N}]\S*/gu)?.length ?? 0);
  let spaces = 0;
  for (let at = text.indexOf(" "); at !== -1; at = text.indexOf(" ", at + 1)) spaces += 1;
  return spaces + Number(text !== "");
}

function countUnspaced(runs: string[]): number {
  let words = 0;
  let sampled = 0;
  let length = 0;
  for (const run of runs) {
    length += run.length;
    if (sampled >= SAMPLE_LENGTH) continue;
    sampled += run.length;
    for (const { isWordLike } of segmenter().segment(run)) words += Number(isWordLike);
  }
  return Math.round((words * length) / sampled);
}
