import { escapeHtml, shorten } from "../../support/text.js";
import type { Format } from "../layout.js";
import { createLineCounter } from "../lines.js";
import { type Finding, undefinedShortcode, warning } from "../problems.js";
import { argumentsOf, translateOutput, translateTag } from "./foreign-tags.js";
import { codeLines } from "./markdown.js";

const TAG = /\{%-?([^{}]{0,2000}?)-?%\}|\{\{[<%]([^{}]{0,2000}?)[>%]\}\}|\{\{-?([^{}\n]{0,500}?)-?\}\}/g;
/** The tags of Liquid and Nunjucks themselves, which no shortcode can define. */
export const LANGUAGE_TAGS =
  "if|elsif|elif|elseif|else|unless|case|when|for|break|continue|cycle|tablerow|assign|capture|increment|decrement|echo|liquid|" +
  "include|render|set|macro|call|filter|import|from|block|extends|layout|raw|verbatim|comment";
const RAW_END = /\{%-?\s*endraw\s*-?%\}/g;
const CODE_END = /\{%-?\s*end(?:highlight|codeblock|code)\s*-?%\}|\{\{[<%]\s*\/\s*highlight\s*[>%]\}\}/g;
const RAW_TAG = /^[ \t]*\{%-?\s*(?:end)?raw\s*-?%\}[ \t]*\n|\{%-?\s*(?:end)?raw\s*-?%\}/gm;

/** Rewrites other engines' everyday tags as plain markup. Nothing is evaluated, and code is left alone. */
export function translateTemplateTags(written: string, format: Format, findings: Finding[]): string {
  if (!/\{[{%:]/.test(written)) return written;
  const source = format === "markdown" ? withTocMark(written) : written;
  const isCode = codeFinder(source, format);
  const unknown: RegExpExecArray[] = [];
  let output = "";
  let at = 0;

  for (const tag of source.matchAll(TAG)) {
    if (tag.index < at) continue;
    const found = translate(source, tag, format, isCode(tag.index));
    if (found) {
      output += source.slice(at, tag.index) + found.text;
      at = found.end;
    } else if (!isCode(tag.index)) unknown.push(tag);
  }

  findings.push(...warningsOf(unknown, source));
  return output + source.slice(at);
}

/** One for each shortcode, and one for all the rest, such as variables and loops. */
function warningsOf(tags: RegExpExecArray[], source: string): Finding[] {
  const linesBefore = createLineCounter(source);
  const byName = new Map<string | undefined, RegExpExecArray[]>();
  for (const tag of tags) {
    const name = /^\{\{[<%]\s*(\w[\w/-]*)|^\{%-?\s*(\w[\w-]*)|^\{\{\s*(\w+)\(/.exec(tag[0])?.slice(1).find(Boolean);
    if (/^\{\{[<%]\s*\//.test(tag[0]) || (name?.startsWith("end") && byName.size > 0)) continue;
    const key = LANGUAGE_TAGS.split("|").includes(name?.replace(/^end/, "") ?? "") ? undefined : name;
    byName.get(key)?.push(tag) ?? byName.set(key, [tag]);
  }
  return [...byName].map(([name, [first, ...others]]) => {
    const line = linesBefore(first?.index ?? 0) + 1;
    if (name) return { ...undefinedShortcode(line, name), uses: others.length + 1 };
    const shown =
      shorten(first?.[0].replace(/\s+/g, " ") ?? "", 60) + (others.length > 0 ? ` (and ${others.length} more)` : "");
    return warning(line, `the template tag ${shown} stays as text; replace it with Markdown or HTML`);
  });
}

/** kramdown puts its table of contents in place of a list that is marked so. */
export const withTocMark = (source: string): string => source.replace(/^(?:[*+-]|1\.) .*\n *\{: ?toc ?\}/m, "\n{:toc}");

function translate(
  source: string,
  tag: RegExpExecArray,
  format: Format,
  inCode: boolean,
): { text: string; end: number } | null {
  const [whole, liquid, shortcode, expression] = tag;
  const words = (liquid ?? shortcode ?? "").trim();
  const end = tag.index + whole.length;

  if (liquid !== undefined && words === "raw") {
    const closing = findFrom(RAW_END, source, end);
    // "`{% raw %}` and `{% endraw %}`" is prose about the tags.
    const isQuoted = inCode && source[tag.index - 1] === "`" && source[end] === "`";
    if (!closing || isQuoted) return null;
    const inner = source.slice(end, closing.index);
    const ownLines = inCode && /^[ \t]*\n/.test(inner) && /\n[ \t]*$/.test(inner);
    return { text: ownLines ? inner.trim() : inner, end: closing.index + closing[0].length };
  }
  // Hugo's way to show a shortcode.
  if (shortcode?.startsWith("/*")) return { text: whole.replace("/*", "").replace(/\*\/(?=.\}\}$)/, ""), end };
  if (inCode) return null;

  if (/^(?:highlight|codeblock|code)(?:\s|$)/.test(words)) {
    const closing = findFrom(CODE_END, source, end);
    if (!closing) return null;
    const language = /\blang:(\S+)/.exec(words)?.[1] ?? argumentsOf(words).positional[1] ?? "";
    const lineStart = source.slice(source.lastIndexOf("\n", tag.index) + 1, tag.index);
    const code = source
      .slice(end, closing.index)
      .replace(RAW_TAG, "")
      .replace(/^[ \t]*\n|\n[ \t]*$/g, "");
    return { text: codeMarkup(code, language, format, lineStart), end: closing.index + closing[0].length };
  }
  const text = expression === undefined ? translateTag(words) : translateOutput(expression.trim());
  return text === null ? null : { text, end };
}

function findFrom(pattern: RegExp, source: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(source);
}

export function codeMarkup(code: string, language: string, format: Format, lineStart: string): string {
  const name = language.replace(/[^\w+#-]/g, "");
  if (format !== "markdown") {
    const html = `<pre><code class="language-${name}">${escapeHtml(code)}\n</code></pre>`;
    return format === "textile" ? `<notextile>${html}</notextile>` : html;
  }
  const longestRun = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  const indent = lineStart.trim() ? "" : lineStart;
  // Inside a list item the code has to be as deep as its fence.
  const isShallow = code.split("\n").some((line) => line.trim() && !line.startsWith(indent));
  const body = isShallow ? code.replace(/^/gm, indent) : code;
  return `${lineStart.trim() ? "\n" : ""}${fence}${name}\n${body}\n${indent}${fence}`;
}

export function codeFinder(source: string, format: Format, onlyFenced = false): (offset: number) => boolean {
  const inCode = new Uint8Array(source.length);
  if (format === "markdown") {
    const starts = [0, ...[...source.matchAll(/\n/g)].map(({ index }) => index + 1)];
    for (const [start, end] of codeLines(source, onlyFenced))
      inCode.fill(1, starts[start], starts[end] ?? source.length);
  }
  const spans =
    format === "markdown"
      ? /(?<![`\\])(`+)(?!`)(?:[^\n]|\n(?!\s*\n)){1,2000}?(?<!`)\1(?!`)|<(pre|code)\b.*?<\/\2>/gs
      : /<(pre|code)\b.*?<\/\1>/gs;
  for (let span = spans.exec(source); span; span = spans.exec(source)) {
    if (inCode[span.index] || (onlyFenced && !span[1])) spans.lastIndex = span.index + 1;
    else inCode.fill(1, span.index, spans.lastIndex);
  }
  return (offset) => inCode[offset] === 1;
}
