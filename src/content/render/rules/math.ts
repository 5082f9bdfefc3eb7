import type { StateBlock, StateInline } from "markdown-it";
import { lazyPackage } from "../../../support/lazy.js";

const temml = lazyPackage<{ renderToString(tex: string, options: object): string }>("temml");

const DISPLAY = /\$\$((?:\\.|[^\\$`]){1,5000}?)\$\$/sy;
// Pandoc's rule keeps prices out; refusing a letter after the end keeps `$HOME/$USER` out too.
const INLINE = /\$(?![\s$]|\d[\d.,]*\s+\p{L}{2})((?:\\.|[^\\$`]){1,2000}?)(?<![\s(/"'“])\$(?![\p{L}\p{N}{(_])/suy;

/** Throws when the TeX cannot be read. */
export function mathMl(tex: string, displayMode: boolean): string {
  return temml().renderToString(tex, { displayMode, throwOnError: true, xml: true });
}

export function inlineMath(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== "$" || !state.env.math) return false;
  const isDisplay = state.src[state.pos + 1] === "$";
  const pattern = isDisplay ? DISPLAY : INLINE;
  pattern.lastIndex = state.pos;
  const match = pattern.exec(state.src);
  if (!match || pattern.lastIndex > state.posMax || (!isDisplay && /[\w$]/.test(state.src[state.pos - 1] ?? "")))
    return false;
  if (!silent) {
    const token = state.push("math", "math", 0);
    token.content = match[1] ?? "";
    token.markup = isDisplay ? "$$" : "$";
  }
  state.pos += match[0].length;
  return true;
}

export function blockMath(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  const from = (state.bMarks[start] ?? 0) + (state.tShift[start] ?? 0);
  if (!state.src.startsWith("$$", from) || !state.env.math || (state.sCount[start] ?? 0) - state.blkIndent >= 4)
    return false;

  for (let line = start; line < Math.min(end, start + 200); line += 1) {
    const text = state.src.slice(line === start ? from + 2 : state.bMarks[line], state.eMarks[line]).trimEnd();
    const close = text.indexOf("$$");
    if (
      close === -1 &&
      line > start &&
      state.isEmpty(line) &&
      state.src.slice(from, state.eMarks[start]).trim() !== "$$"
    )
      return false;
    if (close === -1) continue;
    if (close !== text.length - 2) return false;
    if (silent) return true;
    const token = state.push("math", "math", 0);
    token.content = state
      .getLines(start, line + 1, state.blkIndent, false)
      .trim()
      .slice(2, -2);
    token.markup = "$$";
    token.block = true;
    state.line = line + 1;
    return true;
  }
  return false;
}
