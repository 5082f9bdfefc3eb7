import { foldAccents, withoutSigns } from "../../content/search/fold.js";
import type { Phrase } from "../../content/search/query.js";
import { stemmerOf } from "../../content/search/stems.js";
import { escapeHtml } from "../../support/text.js";

const BEFORE = 70;
const LENGTH = 220;
/** The most words of one entry that are stemmed in search of a match. */
const MAX_CANDIDATES = 200;
/** The characters that the index ignores inside a word. */
const MARKS = String.raw`[\p{Mn}\u00ad\u0640\u200c]*`;

type Range = [start: number, end: number];

/** Removes accents without changing the length, so that positions in the result match those in the text. */
function foldInPlace(text: string): string {
  return text.replace(/[\u00c0-\u06ff\u1e00-\u1fff\uff10-\uff5a]/g, (letter) => {
    const folded = foldAccents(letter);
    return folded.length === 1 ? folded : letter;
  });
}

/** Matches some text with any marks on its letters. */
function spelt(word: string): string {
  const letters = [...foldInPlace(word)].filter((letter) => foldAccents(letter) !== "");
  return letters.map((letter) => letter + MARKS).join("");
}

function exactPattern(phrases: Phrase[]): RegExp {
  const alternatives = phrases.map(({ text }) => {
    const words = withoutSigns(text.normalize()).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
    const edge = (letter = "") => (/\w/.test(foldInPlace(letter)) ? "\\b" : "");
    const pattern = words.map(spelt).join(String.raw`[\s\p{P}\p{S}\u02bb\u02bc\u200c]{0,4}`);
    return pattern && edge(words[0]?.[0]) + pattern + edge(words.at(-1)?.at(-1));
  });
  return new RegExp(alternatives.filter(Boolean).join("|") || "(?!)", "giu");
}

/** Finds the words that share a stem with the query. Only words that contain the stem's first letters are tried. */
function* otherForms(text: string, folded: string, phrases: Phrase[], language: string): Generator<Range> {
  const stemsOf = stemmerOf(language);
  const words = phrases.flatMap(({ word }) => word ?? []);
  const stems = new Set(words.flatMap((word) => [...stemsOf(word), foldAccents(word).toLowerCase()]));
  const openings = words.map((word) => spelt(/^\p{L}{1,3}/u.exec(stemsOf(word)[0] ?? "")?.[0] ?? word)).filter(Boolean);
  if (openings.length === 0) return;
  let tried = 0;
  let end = 0;
  for (const { index } of folded.matchAll(new RegExp(openings.join("|"), "giu"))) {
    if (index < end) continue;
    const start = index - (/\p{L}[\p{L}\p{M}]*$/u.exec(text.slice(Math.max(0, index - 12), index))?.[0].length ?? 0);
    end = index + (/^[\p{L}\p{M}]*/u.exec(text.slice(index, index + 40))?.[0].length ?? 0);
    if ([folded.slice(start, end).toLowerCase(), ...stemsOf(text.slice(start, end))].some((stem) => stems.has(stem)))
      yield [start, end];
    if (++tried > MAX_CANDIDATES) return;
  }
}

/** Escaped text around the first match, with each match marked. `language` is set if the text's words are stemmed. */
export function snippet(text: string, phrases: Phrase[], language: string | undefined): string {
  const pattern = exactPattern(phrases);
  const formsIn = (part: string, folded: string) => (language ? otherForms(part, folded, phrases, language) : []);
  const folded = foldInPlace(text);
  const exact = folded.search(pattern);
  const [firstForm] = exact === -1 ? formsIn(text, folded) : [];
  const [start, end] = around(text, firstForm?.[0] ?? Math.max(0, exact));
  const shown = text.slice(start, end);
  const shownFolded = folded.slice(start, end);

  const matches = [...shownFolded.matchAll(pattern)].map(({ index, 0: match }): Range => [index, index + match.length]);
  let html = "";
  let at = 0;
  for (const [from, to] of [...matches, ...formsIn(shown, shownFolded)].sort((a, b) => a[0] - b[0] || b[1] - a[1])) {
    if (from < at) continue;
    html += `${escapeHtml(shown.slice(at, from))}<mark>${escapeHtml(shown.slice(from, to))}</mark>`;
    at = to;
  }
  return `${start > 0 ? "…" : ""}${html}${escapeHtml(shown.slice(at))}${end < text.length ? "…" : ""}`.toWellFormed();
}

function around(text: string, first: number): Range {
  const wordStart = text.indexOf(" ", first - BEFORE) + 1;
  const start = first <= BEFORE ? 0 : wordStart > 0 && wordStart <= first ? wordStart : first - BEFORE / 2;
  const wordEnd = text.indexOf(" ", start + LENGTH);
  return [start, wordEnd !== -1 && wordEnd < start + LENGTH + 20 ? wordEnd : start + LENGTH];
}
