import type { StateBlock } from "markdown-it";
import { escapeHtml } from "../../../support/text.js";
import { alertKind, alertTitle } from "./alerts.js";

const OPENING = /^!!! ?([\w-]+(?: [\w-]+)*)(?: +"(.*)")? *$/;

/** Python-Markdown's admonition: a line such as `!!! note "Title"`, and the indented blocks under it. */
export function admonition(state: StateBlock, startLine: number, endLine: number, silent: boolean): boolean {
  const { blkIndent, lineMax } = state;
  const start = (state.bMarks[startLine] ?? 0) + (state.tShift[startLine] ?? 0);
  if (!state.src.startsWith("!!!", start) || (state.sCount[startLine] ?? 0) - blkIndent >= 4) return false;
  const [, words, written] = OPENING.exec(state.src.slice(start, state.eMarks[startLine])) ?? [];
  if (!words) return false;
  if (silent) return true;

  let end = startLine + 1;
  while (end < endLine && (state.isEmpty(end) || (state.sCount[end] ?? 0) >= blkIndent + 4)) end += 1;
  const [name = ""] = words.split(" ");
  const kind = alertKind(name) ?? "note";
  const title = written ?? name.charAt(0).toUpperCase() + name.slice(1);
  const opening = state.push("blockquote_open", "blockquote", 1);
  opening.attrSet("class", `alert alert-${kind}`);
  opening.map = [startLine, end];
  if (title) state.push("own_html", "", 0).content = alertTitle(kind, escapeHtml(title));
  Object.assign(state, { blkIndent: blkIndent + 4, lineMax: end });
  state.md.block.tokenize(state, startLine + 1, end);
  Object.assign(state, { blkIndent, lineMax, line: end });
  state.push("blockquote_close", "blockquote", -1);
  return true;
}
