import { countLines } from "../../support/text.js";
import { createLineCounter } from "../lines.js";
import { type Finding, warning } from "../problems.js";
import { codeLines } from "../render/markdown.js";

const MARK = "%%";
const UNCLOSED =
  "this %% is never closed, so all the text after it is left out as a comment; close it, or write \\%\\%";
/** Code that Markdown's parser does not know of: other engines' tags, and a `<pre>` that starts its line. */
const OTHER_CODE =
  /\{%-?\s*(highlight|codeblock)\b.*?\{%-?\s*end\1|\{\{< *highlight\b.*?\{\{< *\/ *highlight|^ {0,3}<pre[\s>].*?<\/pre>/gms;
/** Only within one line, so that a stray backtick elsewhere cannot shield a comment. */
const SPAN = /(?<![`\\])(`+)(?!`).+?(?<!`)\1(?!`)|<code[\s>].*?<\/code>/g;
/** Mermaid has comments that begin with the same mark. */
const MARK_OR_MERMAID = /%%|^[ \t>]*```mermaid\n(?:(?![ \t>]*```).*\n)*[ \t>]*```/gm;

/** Returns a test for whether an offset is in a block of code. */
function blockFinder(text: string): (offset: number) => boolean {
  const lineOf = createLineCounter(text);
  const ofOthers = [...text.matchAll(OTHER_CODE)].map(({ 0: code, index }) => [
    lineOf(index),
    lineOf(index + code.length) + 1,
  ]);
  const isCode = new Uint8Array(lineOf(text.length) + 1);
  for (const [start, end] of [...codeLines(text, false), ...ofOthers]) isCode.fill(1, start, end);
  return (offset) => isCode[lineOf(offset)] === 1;
}

function isInSpan(before: string, after: string): boolean {
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const [rest = ""] = after.split("\n", 1);
  return [...(line + rest).matchAll(SPAN)].some(
    ({ 0: span, index }) => index < line.length && line.length < index + span.length,
  );
}

function closingOf(text: string, from: number): number {
  MARK_OR_MERMAID.lastIndex = from;
  for (let found = MARK_OR_MERMAID.exec(text); found; found = MARK_OR_MERMAID.exec(text))
    if (found[0] === MARK) return found.index;
  return -1;
}

/** Puts removed line ends back at the next blank line, where they change nothing, so that later lines keep their numbers. */
function withLinesBack(text: string, removed: { at: number; lines: number }[]): string {
  const isCode = blockFinder(text);
  let output = "";
  let end = 0;
  for (const { at, lines } of removed) {
    let blank = text.indexOf("\n\n", Math.max(at - 2, end));
    while (blank !== -1 && isCode(blank + 1)) blank = text.indexOf("\n\n", blank + 1);
    if (blank === -1) break;
    output += text.slice(end, blank) + "\n".repeat(lines);
    end = blank;
  }
  return output + text.slice(end);
}

/** Removes `%%comments%%`, and the lines that held nothing else. */
export function withoutObsidianComments(body: string, findings: Finding[] = []): string {
  if (!body.includes(MARK)) return body;
  const removed: { at: number; lines: number }[] = [];
  let text = body;
  let isCode = blockFinder(text);
  /** How much shorter the text is than the one that `isCode` was made for. */
  let shift = 0;
  for (let at = text.indexOf(MARK); at !== -1; at = text.indexOf(MARK, at)) {
    if (isCode(at + shift) || isInSpan(text.slice(0, at), text.slice(at))) {
      at += MARK.length;
      continue;
    }
    const closing = closingOf(text, at + MARK.length);
    if (closing === -1) {
      findings.push(warning(countLines(body, body.length - (text.length - at)) + 1, UNCLOSED));
      text = text.slice(0, at);
      break;
    }
    const lineStart = at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
    const lineEnd = /^[ \t]*\n/.exec(text.slice(closing + MARK.length))?.[0];
    const isAlone = lineEnd !== undefined && /^[ \t>]*$/.test(text.slice(lineStart, at));
    if (isAlone) at = lineStart;
    const comment = text.slice(at, closing + MARK.length + (isAlone ? lineEnd.length : 0));
    text = text.slice(0, at) + text.slice(at + comment.length);
    shift += comment.length;
    if (comment.includes("\n")) removed.push({ at, lines: countLines(comment) });
    // Code that opens inside a comment must not shield the next comment.
    if (/```|~~~|<pre|highlight|codeblock/.test(comment)) {
      isCode = blockFinder(text);
      shift = 0;
    }
  }
  return removed.length > 0 ? withLinesBack(text, removed) : text;
}
