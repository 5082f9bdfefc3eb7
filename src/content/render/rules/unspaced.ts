import type { MarkdownIt, StateCore, Token } from "markdown-it";
import { JOINING, UNSPACED, WIDE_PUNCTUATION } from "../../scripts.js";

const NEEDS_NO_SPACE = new RegExp(`[${JOINING}${WIDE_PUNCTUATION}]`, "u");
const LETTER = new RegExp(`[${UNSPACED}]`, "u");
const WIDE = new RegExp(`[${WIDE_PUNCTUATION}]`, "u");
/** Full-width in these scripts, though Western text has them too. */
const SHARED_PUNCTUATION = /[“”‘’…—·]/;

const ENDS_A_PHRASE = /[、。，．；：！？）］｝」』】》〉〕”’]/;
const BEGINS_A_PHRASE = /[（［｛「『【《〈〔“‘]/;

const lastOf = (text: string) => [...text.slice(-3).replace(/[\ufe00-\ufe0f]$/, "")].at(-1) ?? " ";
const firstOf = (text: string) => [...text.slice(0, 2)][0] ?? " ";

/** CommonMark wants a space outside emphasis that begins or ends in punctuation, which these scripts never have. */
export function unspacedEmphasis(md: MarkdownIt): void {
  md.inline.State = class extends md.inline.State {
    override scanDelims(start: number, canSplitWord: boolean) {
      const usual = super.scanDelims(start, canSplitWord);
      const end = start + usual.length;
      const around = this.src.slice(Math.max(0, start - 3), start) + this.src.slice(end, end + 2);
      if (!canSplitWord || !/[^\0-\u0dff]/.test(around)) return usual;
      const before = lastOf(this.src.slice(Math.max(0, start - 3), start));
      const after = firstOf(this.src.slice(end, Math.min(end + 2, this.posMax)));
      if (!NEEDS_NO_SPACE.test(before + after) || /\s/.test(before + after)) return usual;
      return { ...usual, can_open: !ENDS_A_PHRASE.test(after), can_close: !BEGINS_A_PHRASE.test(before) };
    }
  };
}

/** Whether a line break between two texts is dropped, as in CSS Text, section 4.1.3. Most browsers lack this rule. */
export function isSeamless(before: string, after: string): boolean {
  const ends = [lastOf(before), firstOf(after)];
  if (ends.some((end) => WIDE.test(end))) return !ends.some((end) => /\p{sc=Hangul}/u.test(end));
  return ends.some((end) => LETTER.test(end)) && ends.every((end) => LETTER.test(end) || SHARED_PUNCTUATION.test(end));
}

/** Takes out the soft line breaks that would show as a space in the middle of a sentence. */
export function joinLines({ tokens, md }: StateCore): void {
  if (md.options.breaks) return;
  for (const inline of tokens) {
    const { children } = inline;
    if (!children || !/[\u0e00-\u17ff\u2e80-\uffef]/.test(inline.content)) continue;
    inline.children = children.filter(
      (token, at) =>
        token.type !== "softbreak" || !isSeamless(textBeside(children, at, -1), textBeside(children, at, 1)),
    );
  }
}

/** Skips the markup of emphasis, links and footnotes. */
function textBeside(tokens: Token[], from: number, step: 1 | -1): string {
  for (let at = from + step; tokens[at] && Math.abs(at - from) < 12; at += step) {
    const { type, content } = tokens[at] as Token;
    if (type === "softbreak" || type === "hardbreak" || type === "image" || type === "math") break;
    if (content && type !== "html_inline") return content;
  }
  return "";
}
