import type { MarkdownIt, StateBlock, StateCore, StateInline } from "markdown-it";
import { alertKind } from "./alerts.js";

const SEPARATOR = /^[\s|+:]*[-=][\s|+:=-]*$/;

const lineAt = (state: StateBlock, line: number) =>
  state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line]).trim();

const cellsOf = (row: string) =>
  (
    row
      .replace(/^\||(?<!\\)\|$/g, "")
      .concat("|")
      .match(/(?:\\.|`[^`]*`|[^|])*\|/g) ?? []
  ).map((cell) => cell.slice(0, -1).replaceAll("\\|", "|").trim());

/** Any block whose lines all begin with a bar is a table. It needs no header, and its rows may differ in length. */
export function looseTable(state: StateBlock, startLine: number, endLine: number, silent: boolean): boolean {
  if ((state.sCount[startLine] ?? 0) - state.blkIndent >= 4) return false;
  const lines: string[] = [];
  for (let line = startLine; line < endLine && lineAt(state, line).startsWith("|"); line += 1)
    lines.push(lineAt(state, line));
  const isRow = (line: string) => !SEPARATOR.test(line);
  if (!lines.some(isRow)) return false;
  if (silent) return true;

  const headEnd = lines.findIndex((line, at) => !isRow(line) && at > lines.findIndex(isRow));
  const headRows = lines.findLastIndex(isRow) > headEnd ? headEnd : 0;
  state.push("table_open", "table", 1).map = [startLine, startLine + lines.length];
  for (const [at, line] of lines.entries()) {
    if (!isRow(line)) continue;
    const tag = at < headRows ? "th" : "td";
    state.push("tr_open", "tr", 1);
    for (const content of cellsOf(line)) {
      state.push(`${tag}_open`, tag, 1);
      Object.assign(state.push("inline", "", 0), { content, children: [] });
      state.push(`${tag}_close`, tag, -1);
    }
    state.push("tr_close", "tr", -1);
  }
  state.push("table_close", "table", -1);
  state.line = startLine + lines.length;
  return true;
}

/** A line of `{: …}` belongs to the block before it, and would otherwise begin a paragraph. Only a heading's id and an alert's class are kept. */
export function attributeLine(state: StateBlock, startLine: number, _: number, silent: boolean): boolean {
  const line = lineAt(state, startLine);
  if (
    (state.sCount[startLine] ?? 0) - state.blkIndent >= 4 ||
    !/^\{:(?!toc\})(?::(?:options .*|\/?nomarkdown)|\/\w*|[^:].*)?\}$/.test(line)
  )
    return false;
  if (silent) return true;
  const id = /[\s:](?:#|id=["'])([\w:.-]+)/.exec(line)?.[1];
  const [inline, closing] = state.tokens.slice(-2);
  if (id && inline && closing?.type === "heading_close") inline.content += ` {#${id}}`;
  // The boxes of the themes Chirpy, al-folio and Minimal Mistakes.
  const box = /\.(?:prompt-|block-|notice--|(?=notice\b))(\w+)/.exec(line)?.[1];
  const kind = state.env.rich && box && alertKind(box);
  const last = state.tokens.at(-1);
  if (kind && last && /^(?:blockquote|paragraph)_close$/.test(last.type))
    state.tokens
      .findLast(({ nesting, level }) => nesting === 1 && level === last.level)
      ?.attrSet("class", `alert alert-${kind}`);
  state.line = startLine + 1;
  return true;
}

const RAW_MARK = /\{:(?::nomarkdown(?: [^{}\n]{0,100})?|\/(?:nomarkdown)?)\}/y;

/** Drops the marks of `{::nomarkdown}…{:/}` within a line. HTML needs none here. */
export function rawMarks(state: StateInline): boolean {
  RAW_MARK.lastIndex = state.pos;
  if (!RAW_MARK.test(state.src) || RAW_MARK.lastIndex > state.posMax) return false;
  state.pos = RAW_MARK.lastIndex;
  return true;
}

/** `#Title` is a heading in Markdown from before CommonMark. */
export function looseHeading(state: StateBlock, startLine: number, _: number, silent: boolean): boolean {
  const [, marks, content] = /^(#{1,6})([^ \t#].*)$/.exec(lineAt(state, startLine)) ?? [];
  if (!marks || !content || state.sCount[startLine] !== state.blkIndent) return false;
  if (silent) return true;
  state.push("heading_open", `h${marks.length}`, 1).map = [startLine, startLine + 1];
  Object.assign(state.push("inline", "", 0), { content: content.replace(/(?<!#)#+$/, "").trim(), children: [] });
  state.push("heading_close", `h${marks.length}`, -1);
  state.line = startLine + 1;
  return true;
}

/** Python-Markdown's way to name the language of indented code. */
export function codeMarks({ tokens }: StateCore): void {
  for (const token of tokens.filter(({ type }) => type === "code_block")) {
    const [mark, language = ""] = /^(?::::|#!)([\w#+-]+)(?: +hl_lines=.*)?\n/.exec(token.content) ?? [];
    if (mark) Object.assign(token, { info: language, content: token.content.slice(mark.length) });
  }
}

/** A URL extends to its closing bracket or its title, including any spaces. */
export function spacesInUrls(md: MarkdownIt): void {
  const usual = md.helpers.parseLinkDestination;
  const parseLinkDestination: typeof usual = (source, start, end) => {
    const url =
      source[start - 1] === "("
        ? /^[^\s()<>"']+(?: +[^\s()<>"']+)+(?=\)| +["'])/.exec(source.slice(start, Math.min(end, start + 2000)))?.[0]
        : undefined;
    return url ? { ok: true, pos: start + url.length, str: md.utils.unescapeAll(url) } : usual(source, start, end);
  };
  Object.assign(md, { helpers: { ...md.helpers, parseLinkDestination } });
}

/** Asterisks open and close emphasis unless a space is in the way. CommonMark also considers punctuation. */
export function looseEmphasis(md: MarkdownIt): void {
  md.inline.State = class extends md.inline.State {
    override scanDelims(start: number, canSplitWord: boolean) {
      const usual = super.scanDelims(start, canSplitWord);
      const before = this.src[start - 1] ?? " ";
      const after = this.src[start + usual.length] ?? " ";
      const isBetweenWords = this.src[start] === "*" && !/\s/.test(before + after);
      return isBetweenWords ? { ...usual, can_open: true, can_close: true } : usual;
    }
  };
}

/** kramdown puts its table of contents in place of a list that is marked so. */
export const withTocMark = (source: string): string => source.replace(/^(?:[*+-]|1\.) .*\n *\{: ?toc ?\}/m, "\n{:toc}");
