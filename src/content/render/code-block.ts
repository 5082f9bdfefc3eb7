import { escapeHtml } from "../../support/text.js";
import { highlight, splitLines } from "./highlight.js";

/** What follows a fence. */
export interface CodeOptions {
  language: string;
  title?: string;
  /** Ranges of lines, counted from 1, with both ends included. */
  marked?: [first: number, last: number][];
}

const TITLE = /(?:^|[\s,{])(?:title|filename|file|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s,{}]+))/;
/** `{1,3-4}`, and `hl_lines` as Hugo, Zola and Python-Markdown each write it. */
const MARKED = /\{([\d\s,-]+)\}|\b(?:hl_lines|highlight|mark)\s*[=:]\s*(\[[^\]]*\]|"[^"]*"|'[^']*'|\d[\d\s,-]*)/;

/** Also reads `rust,ignore`, `{.python}` and `js{1,3}`. */
export function readCodeOptions(info: string): CodeOptions {
  const language = /^\{?\.?([^\s,{}=]*)(?![^\s,{}])/.exec(info)?.[1] ?? "";
  if (language.length === info.length) return { language };
  const ranges =
    MARKED.exec(info.replace(TITLE, " "))
      ?.slice(1)
      .join("")
      .matchAll(/(\d+)(?:\s*-\s*(\d+))?/g) ?? [];
  return {
    language,
    title: TITLE.exec(info)?.slice(1).join(""),
    marked: [...ranges].slice(0, 200).map(([, first, last]) => [Number(first), Number(last ?? first)]),
  };
}

/** The tabindex lets a keyboard scroll a wide block. */
export function codeBlock(code: string, { language, title, marked = [] }: CodeOptions): string {
  const attribute = language ? ` class="language-${escapeHtml(language)}"` : "";
  const html =
    marked.length > 0 ? withMarks(highlight(code.replace(/\n$/, ""), language), marked) : highlight(code, language);
  const block = `<pre tabindex="0"><code${attribute}>${html}</code></pre>`;
  return title ? `<figure class="code"><figcaption>${escapeHtml(title)}</figcaption>${block}</figure>\n` : `${block}\n`;
}

function withMarks(html: string, marked: [number, number][]): string {
  const isMarked = (number: number) => marked.some(([first, last]) => first <= number && number <= last);
  return splitLines(html)
    .map((line, at) => (isMarked(at + 1) ? `<mark class="line">${line}\n</mark>` : `${line}\n`))
    .join("");
}
