import { escapeHtml } from "../../support/text.js";
import { highlight, splitLines } from "./highlight.js";
import { firstLineNumber, isNumberingWord, withoutNumbering } from "./line-numbers.js";

/** What follows a fence. */
export interface CodeOptions {
  language: string;
  title?: string;
  /** Ranges of lines, counted from 1, with both ends included. */
  marked?: [first: number, last: number][];
  /** Set if the lines are numbered. */
  firstNumber?: number;
  /** HTML for the block's own attributes, each after a space. */
  attributes?: string;
}

const TITLE = /(?:^|[\s,{])(?:title|filename|file|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s,{}]+))/;
/** `{1,3-4}`, and `hl_lines` as Hugo, Zola and Python-Markdown each write it. */
const MARKED = /\{([\d\s,-]+)\}|\b(?:hl_lines|highlight|mark)\s*[=:]\s*(\[[^\]]*\]|"[^"]*"|'[^']*'|\d[\d\s,-]*)/;
/** Jekyll's option, which is also written for the tags of other generators. Older sites do not read it. */
const MARK_LINES = /\bmark_lines="([^"]*)"/;

/** Also reads `rust,ignore`, `{.python}` and `js{1,3}`. */
export function readCodeOptions(written: string, readsNumbering = false): CodeOptions {
  const info = readsNumbering ? withoutNumbering(written) : written;
  const first = /^\{?\.?([^\s,{}=]*)(?![^\s,{}])/.exec(info)?.[1] ?? "";
  const language = readsNumbering && (isNumberingWord(first) || first.startsWith("#")) ? "" : first;
  if (language.length === written.length) return { language };
  const options = info.replace(TITLE, " ");
  const ranges =
    (MARKED.exec(options) ?? (readsNumbering ? MARK_LINES.exec(options) : null))
      ?.slice(1)
      .join("")
      .matchAll(/(\d+)(?:\s*-\s*(\d+))?/g) ?? [];
  return {
    language,
    title: TITLE.exec(info)?.slice(1).join(""),
    firstNumber: readsNumbering ? firstLineNumber(written.replace(TITLE, " ")) : undefined,
    marked: [...ranges].slice(0, 200).map(([, first, last]) => [Number(first), Number(last ?? first)]),
  };
}

/** The tabindex lets a keyboard scroll a wide block. */
export const CODE_START = '<pre tabindex="0"';
export const LINE_NUMBER = '<span class="line-number"';

export function codeBlock(code: string, options: CodeOptions): string {
  const { language, title, marked = [], firstNumber, attributes = "" } = options;
  const ofLanguage = language ? ` class="language-${escapeHtml(language)}"` : "";
  const html =
    marked.length > 0 || firstNumber !== undefined
      ? lineByLine(highlight(code.replace(/\n$/, ""), language), options)
      : highlight(code, language);
  const block = `${CODE_START}${attributes}><code${ofLanguage}>${html}</code></pre>`;
  return title ? `<figure class="code"><figcaption>${escapeHtml(title)}</figcaption>${block}</figure>\n` : `${block}\n`;
}

/** A number is an attribute and not text, so it is in no copy, feed, mail or search result. */
function lineByLine(html: string, { marked = [], firstNumber }: CodeOptions): string {
  const lines = splitLines(html);
  const digits = String((firstNumber ?? 0) + lines.length - 1).length;
  const numberOf = (at: number) =>
    firstNumber === undefined ? "" : `${LINE_NUMBER} data-line="${String(firstNumber + at).padStart(digits)}"></span>`;
  const isMarked = (number: number) => marked.some(([first, last]) => first <= number && number <= last);
  return lines
    .map((line, at) => `${numberOf(at)}${line}\n`)
    .map((line, at) => (isMarked(at + 1) ? `<mark class="line">${line}</mark>` : line))
    .join("");
}
