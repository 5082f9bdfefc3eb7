import { FORMATS, type Format } from "../../content/formats.js";
import { WITH_SOURCE } from "../../content/render/diagram-block.js";
import { fragment, isBlockHtml, isFragments, restoreFragments } from "../../content/render/fragments.js";
import type { Call } from "./calls.js";
import { code } from "./markup.js";
import { hasWord, hyphenated } from "./names.js";

const isCodeName = hasWord(
  "code|codeblock|sourcecode|highlight|prism|pre|terminal|console|shell|e?charts?|chartjs|plotly|vega|wavedrom|" +
    "(?:plant)?uml|puml|goat|ditaa|d2|tikz|abc|score|flowchart|sequence|markmap|diagram",
);
const isDrawn = hasWord("mermaid|graphviz|viz|dot");
const isMath = hasWord("katex|math|mathjax|latex|tex|equation");

/** The indentation and the quotation marks before a call that begins its line. */
const marginOf = ({ lineStart }: Call) => (/^[\s>]*$/.test(lineStart) ? lineStart : undefined);

function textAfter({ source = "", offset, opening, inner = "", closing }: Call): string {
  const end = offset + opening.length + inner.length + closing.length;
  return source.slice(end, end + 200);
}

/** Whether a call shares its line with text. */
export const isWithinLine = (call: Call): boolean => marginOf(call) === undefined || /^[ \t]*\S/.test(textAfter(call));

/** Whether a call writes an address, in a Markdown link or an attribute. */
export const isInAddress = ({ lineStart }: Call): boolean =>
  /\]\([^\s()]*$|\b(?:href|src)=["'][^\s"'<>]*$/.test(lineStart.slice(-500));

/** Authors indent a tag's body for clarity, and Markdown would take that for code. */
function dedent(body: string): string {
  const [first = "", ...rest] = body.trimEnd().split("\n");
  const margins = rest.filter((line) => line.trim()).map((line) => line.length - line.trimStart().length);
  const margin = margins.reduce((least, own) => Math.min(least, own), Number.POSITIVE_INFINITY);
  return [first.trim(), ...rest.map((line) => line.slice(margin))].join("\n").replace(/^\n+/, "");
}

/** Puts a body between two pieces of HTML, within the line if all three fit there. */
export function enclose(call: Call, before: string, body: string, after: string): string {
  const [start, end] = [before, after].map((html) => html && fragment(html));
  if (!body.trim()) return before + after && fragment(before + after);
  const isBlock = isBlockHtml(before) || isBlockHtml(after);
  const isInText = call.lineStart.trim() !== "" && !body.trim().includes("\n") && !/^\s*(?:```|~~~)/.test(body);
  const isLabel = before !== "" && !body.trim().includes("\n") && !isBlockHtml(restoreFragments(body));
  if (!isBlock && (isInText || isLabel || !body.includes("\n"))) return `${start}${body.trim()}${end}`;
  const margin = marginOf(call);
  const quotes = margin?.trimEnd() ?? "";
  const blocks = [start, dedent(body.replaceAll(`\n${quotes}`, "\n")), end].filter(Boolean).join("\n\n");
  const lines = `\n${blocks}\n\n`.replace(/\n(.?)/g, (_, next: string) => `\n${next ? (margin ?? "") : quotes}${next}`);
  return margin === undefined ? `\n${lines}` : lines;
}

function isBetweenBlankLines(call: Call): boolean {
  const { source, offset } = call;
  if (source === undefined) return false;
  const isFirst = /(?:^|\n[ \t]*\n)\s*$/.test(source.slice(Math.max(0, offset - 200), offset));
  const isLast = /^[ \t]*(?:\n[ \t]*\n|\n?$)/.test(textAfter(call));
  return isFirst && isLast;
}

/** Markdown puts no paragraph around a line of HTML, so a link that stands alone would run into the next one. */
export function inParagraph(call: Call, format: Format, made: string): string {
  if (!made || !isFragments(made) || isBlockHtml(restoreFragments(made))) return made;
  const standsAlone = format === "mdx" ? call.lineStart === "" : isBetweenBlankLines(call);
  return standsAlone ? fragment(`<p>${made}</p>`) : made;
}

function formula(call: Call, tex: string): string {
  if (tex.includes("$")) return tex;
  const [, bracket, bare = tex] = /^\s*\\([[(])(.*)\\[\])]\s*$/s.exec(tex) ?? [];
  const isInline = bracket ? bracket === "(" : !tex.includes("\n") && !/display|block/.test(call.words);
  return isInline ? `$${bare.trim()}$` : `\n$$\n${dedent(bare).replace(/\n\s*\n/g, "\n")}\n$$\n`;
}

/** Writes a body that is code, a diagram or a formula. Returns undefined for prose. */
export function verbatimBody(call: Call, format: Format, isKnownCode: boolean): string | undefined {
  const { name, named, positional, inner = "" } = call;
  if (!inner.trim() || !(isKnownCode || isCodeName(name) || isDrawn(name) || isMath(name))) return undefined;
  const text = call.body();
  // A tag may only decorate the code blocks inside it.
  if (/^\s*(?:```|~~~|<inkhook-html)/m.test(text)) return undefined;
  if (isMath(name) && FORMATS[format].isMarkdown) return formula(call, text);
  const isMermaid = hyphenated(name).includes("mermaid");
  // A marker pen, which is also called highlight, is used within a line.
  if (!text.includes("\n") && !isKnownCode && !isDrawn(name)) return undefined;
  const written = named.get("lang") ?? named.get("language") ?? named.get("type") ?? positional[0] ?? "";
  const language = isMermaid ? "mermaid" : isDrawn(name) ? "dot" : /^[\w+#-]+$/.test(written) ? written : "";
  // NexT takes the first line of a diagram as the tag's arguments.
  const head =
    isMermaid && /^(?:graph|flowchart|pie|gantt|journey|gitGraph|\w+Diagram)\b/.test(call.words)
      ? `${call.words}\n`
      : "";
  if (isDrawn(name) && FORMATS[format].isMarkdown)
    return `\n${FORMATS[format].codeBlock(head + dedent(text), `${language} ${WITH_SOURCE}`, "")}\n`;
  return `\n${code({ lineStart: "" }, head + dedent(text), language, format)}\n`;
}
