import type { StateInline } from "markdown-it";

const TAG = /\{\{[^\n`]{0,500}?\}\}|\{%[^\n`]{0,500}?%\}/y;
const KRAMDOWN_ATTRIBUTES = /\{: ?(?:[.#][\w-]|[\w-]+=)[^{}\n]{0,200}\}/y;

/** A template tag that was not translated stays as typed. Kramdown's `{: .class}` lists are dropped. */
export function literalTags(state: StateInline, silent: boolean): boolean {
  if (state.src[state.pos] !== "{") return false;
  for (const pattern of [TAG, KRAMDOWN_ATTRIBUTES]) {
    pattern.lastIndex = state.pos;
    const match = pattern.exec(state.src);
    if (!match || pattern.lastIndex > state.posMax) continue;
    if (!silent && pattern === TAG) state.push("text_special", "", 0).content = match[0];
    state.pos += match[0].length;
    return true;
  }
  return false;
}
