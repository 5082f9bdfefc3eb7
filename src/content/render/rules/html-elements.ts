import { Parser } from "htmlparser2";
import type { StateBlock } from "markdown-it";
import { countLines } from "../../../support/text.js";

const OPENING =
  /^<(?:address|article|aside|blockquote|center|details|div|dl|fieldset|figure|footer|form|header|main|nav|ol|p|section|table|ul)[\s>]/i;
/** With `markdown="1"`, these hold a line of Markdown and not paragraphs. */
const HOLDS_SPANS = /^(?:a|b|caption|cite|dt|em|h[1-6]|i|label|legend|p|small|span|strong|summary|th)$/;
/** kramdown gives these an end tag. A browser would take the rest of the page for their content. */
const SELF_CLOSED = /<(iframe|video|audio)(\s[^<>]*)\/>/gi;

interface Part {
  start: number;
  end: number;
  isSpan: boolean;
}

/** Where the element that opens some HTML ends, and which of its parts are Markdown. */
function scan(html: string): { end: number; parts: Part[] } | undefined {
  const parts: Part[] = [];
  let open: (Omit<Part, "end"> & { depth: number }) | undefined;
  let depth = 0;
  let end = 0;
  const parser: Parser = new Parser(
    {
      onopentag(tag, { markdown = "0" }) {
        depth += 1;
        const isSpan = markdown === "span" || (markdown !== "block" && HOLDS_SPANS.test(tag));
        if (!open && !end && markdown !== "0") open = { start: parser.endIndex + 1, isSpan, depth };
      },
      onclosetag(_, isImplied) {
        if (open?.depth === depth) {
          parts.push({ ...open, end: parser.startIndex });
          open = undefined;
        }
        depth -= 1;
        if (depth > 0 || end) return;
        end = isImplied ? -1 : parser.endIndex + 1;
        parser.pause();
      },
    },
    { recognizeSelfClosing: true },
  );
  parser.write(html);
  return end > 0 ? { end, parts } : undefined;
}

function dedent(text: string): string {
  const indent = /^([ \t]*)\S/m.exec(text.replace(/^.*\n/, ""))?.[1] ?? "";
  return text.replace(new RegExp(`^${indent}`, "gm"), "");
}

/** In kramdown and Python-Markdown, HTML goes on past blank lines to the end of its element. */
export function htmlElements(state: StateBlock, startLine: number, endLine: number, silent: boolean): boolean {
  const start = (state.bMarks[startLine] ?? 0) + (state.tShift[startLine] ?? 0);
  if ((state.sCount[startLine] ?? 0) - state.blkIndent >= 4 || !OPENING.test(state.src.slice(start, start + 20)))
    return false;
  // Double the number of lines each time, so that many short elements do not each scan the whole body.
  for (let count = 8; ; count *= 2) {
    const html = state.getLines(startLine, Math.min(startLine + count, endLine), state.blkIndent, true);
    const found = scan(html);
    if (!found && startLine + count >= endLine) return false;
    if (!found) continue;
    if (silent) return true;

    const raw = (text: string) => {
      state.push("html_block", "", 0).content = text
        .replace(/\smarkdown=(["']?)\w+\1(?=[^<>]*>$)/, "")
        .replace(SELF_CLOSED, "<$1$2></$1>");
    };
    let at = 0;
    for (const part of found.parts) {
      raw(html.slice(at, part.start));
      const inner = html.slice(part.start, part.end);
      if (part.isSpan) Object.assign(state.push("inline", "", 0), { content: inner.trim(), children: [] });
      else state.md.block.parse(dedent(inner), state.md, state.env, state.tokens);
      at = part.end;
    }
    raw(html.slice(at, html.indexOf("\n", found.end) + 1 || undefined));
    state.line = startLine + countLines(html, found.end) + 1;
    return true;
  }
}
