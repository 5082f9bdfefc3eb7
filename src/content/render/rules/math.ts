import type { StateBlock, StateCore, StateInline } from "markdown-it";
import { JOINING, WIDE_PUNCTUATION } from "../../scripts.js";
import { readCodeOptions } from "../code-block.js";

const DISPLAY = /\$\$(?!\$)((?:\\.|[^\\$`]){1,5000}?)\$\$(?!\$)/sy;
// Pandoc's rule keeps prices out; refusing a letter after the end keeps `$HOME/$USER` out too.
const INLINE = new RegExp(
  String.raw`\$(?![\s$]|\d[\d.,]*\s+\p{L}{2}(?![\p{L}\d]?\s*[-+=^_<>][^$]{0,40}\S\$))((?:\\.|[^\\$\x60]){1,2000}?)(?<![\s(/"\u201c]|[\s(]')\$(?=[${JOINING}]|(?:th|st|nd|rd)\b|(?![\p{L}\p{N}{(_]))`,
  "suy",
);
/** Markdown's escapes make some authors double the backslashes. */
const BRACKETED = /(\\\\?)(?:\(([^`]{1,2000}?)\1\)|\[([^`]{1,5000}?)(?<!\\)\1\])/y;
const BARE_REFERENCE = /\\(?:eq)?ref\{([^{}\n]{1,100})\}/y;
const TEX_SIGN = /[\\^_={}+<>]/;
const OTHER_SCRIPT = new RegExp(`[${JOINING}${WIDE_PUNCTUATION}]`, "u");

/** Matches text between two literal dollar signs. */
function isProse(text: string, isDisplay: boolean): boolean {
  if (TEX_SIGN.test(text)) return false;
  const hasWords =
    /^[.,;:!?)]|^\s*[/&-]?\s*$/.test(text) || (/\s/.test(text) && /\p{L}{2}(?![\p{L}(]|\s*[*/-])/u.test(text));
  return OTHER_SCRIPT.test(text) || (isDisplay && hasWords);
}

function matchAt(pattern: RegExp, state: StateInline): RegExpExecArray | null {
  pattern.lastIndex = state.pos;
  const match = pattern.exec(state.src);
  return match && pattern.lastIndex <= state.posMax ? match : null;
}

/** A token's `markup` is what opened it, and its `info` says whether it is set on a line of its own. */
function take(state: StateInline, silent: boolean, written: string, content: string, isDisplay: boolean): true {
  const markup = written.slice(0, (written.length - content.length) / 2);
  if (!silent) Object.assign(state.push("math", "math", 0), { content, markup, info: isDisplay ? "display" : "" });
  state.pos += written.length;
  return true;
}

export function inlineMath(state: StateInline, silent: boolean): boolean {
  const { src, pos, env } = state;
  if (src[pos] === "\\" && env.math) {
    // MathJax reads a reference outside any formula too.
    const [reference, label] = matchAt(BARE_REFERENCE, state) ?? [];
    if (reference && (env.labels as Set<string>).has(label ?? ""))
      return take(state, silent, reference, reference, false);
  }
  if (src[pos] === "\\" && env.bracketMath) {
    const [written, , inline, display] = matchAt(BRACKETED, state) ?? [];
    return written !== undefined && take(state, silent, written, inline ?? display ?? "", inline === undefined);
  }
  if (src[pos] !== "$" || !env.math || src[pos - 1] === "$") return false;
  const isDouble = src[pos + 1] === "$";
  const [written, tex = ""] = matchAt(isDouble ? DISPLAY : INLINE, state) ?? [];
  if (!written || isProse(tex, isDouble) || (!isDouble && /\w/.test(src[pos - 1] ?? ""))) return false;
  // kramdown has no other delimiter, so there it is display maths only as a block.
  return take(state, silent, written, tex, isDouble && !env.kramdown);
}

/** Makes a formula of each fence whose language is `math`, and notes the labels that the body holds. */
export function mathFences({ tokens, env, src }: StateCore): void {
  env.labels = new Set([...src.matchAll(/\\label\{([^{}\n]{1,100})\}/g)].map(([, label]) => label));
  for (const token of env.math ? tokens : []) {
    if (token.type === "fence" && token.info.includes("math") && readCodeOptions(token.info.trim()).language === "math")
      Object.assign(token, { type: "math", markup: "$$", info: "display" });
  }
}

export function blockMath(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  const from = (state.bMarks[start] ?? 0) + (state.tShift[start] ?? 0);
  const opener = state.src.slice(from, from + 2);
  const closer = opener === "$$" && state.env.math ? "$$" : opener === "\\[" && state.env.bracketMath ? "\\]" : "";
  if (!closer || state.src[from + 2] === "$" || (state.sCount[start] ?? 0) - state.blkIndent >= 4) return false;
  const opensAlone = state.src.slice(from, state.eMarks[start]).trim() === opener;

  for (let line = start; line < Math.min(end, start + 200); line += 1) {
    const text = state.src.slice(line === start ? from + 2 : state.bMarks[line], state.eMarks[line]).trimEnd();
    const close = text.indexOf(closer);
    if (close === -1 && line > start && state.isEmpty(line) && !opensAlone) return false;
    if (close === -1) continue;
    const content = state
      .getLines(start, line + 1, state.blkIndent, false)
      .trim()
      .slice(2, -2);
    const isSentence = !opensAlone && closer === "$$" && /\p{L}{2}\s+\p{L}{2}/u.test(content) && isProse(content, true);
    if (close !== text.length - 2 || isSentence) return false;
    if (silent) return true;
    Object.assign(state.push("math", "math", 0), { content, markup: opener, info: "display", block: true });
    state.line = line + 1;
    return true;
  }
  return false;
}
