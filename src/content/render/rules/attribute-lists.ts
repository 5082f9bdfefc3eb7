import type { Env, MarkdownIt, StateBlock, StateCore, StateInline, Token } from "markdown-it";
import { readAttributeList, setAttributes } from "../attribute-list.js";
import type { Attributes } from "../attributes.js";
import type { Collector } from "../collector.js";
import type { Dialect } from "../dialect.js";
import { isNumberingWord } from "../line-numbers.js";

const INLINE_LIST = /\{([^{}]{2,1000})\}/y;
const LAST_LIST = /(?<=\S\s+)\{([^{}\n]{1,1000})\}$/;
/** A list that touches a link, a picture, code or emphasis belongs to that. */
const ANY_LAST_LIST = /(?<=[^)\]`*_~\\$])\{([^{}\n]{1,1000})\}$/;
/** Emphasis is common in prose, so its list must begin in a way that prose does not. */
const EMPHASIS_LIST = /^\{((?::? *[.#]|style=|lang=)[^{}]{1,1000})\}/;
const FENCE_LIST = /\{([^{}]{2,1000})\}\s*$/;
const SPAN = /\[(?![\^[])/y;
const LONE_PICTURE = /^!\[[^\]]*\]\([^()]*\)$/;
const TAKES_INLINE_LIST = /^(?:image|code_inline|link_close)$/;
const TAKES_LINE = /^(?:fence|hr|(?:paragraph|heading|blockquote|table|bullet_list|ordered_list)_close)$/;

/** `{#id .class key=value}`, as pandoc, markdown-it-attrs and Hugo write it. */
export function attributeLists(md: MarkdownIt, { trailingAttributes }: Partial<Dialect>): void {
  md.block.ruler.before("lheading", "attribute_list", listOnItsOwnLine, { alt: ["paragraph", "blockquote"] });
  md.core.ruler.before("inline", "attribute_lists", (state) => listsThatEndBlocks(state, trailingAttributes));
  md.core.ruler.after("inline", "emphasis_attributes", listsAfterEmphasis);
  md.inline.ruler.before("literal_tags", "attribute_list", listAfterInline);
  md.inline.ruler.after("link", "bracketed_span", bracketedSpan);
}

function apply(token: Token, attributes: Attributes, env: Env): void {
  setAttributes(token, attributes);
  // Headings must not be given the same id.
  if (attributes.id) (env.collector as Collector | undefined)?.ids.take(attributes.id);
}

/** The index of the token that opens what the last one closes, or else of the last one. */
function lastOpening(tokens: Token[]): number {
  const last = tokens.at(-1);
  if (last?.nesting !== -1) return tokens.length - 1;
  return tokens.findLastIndex(({ nesting, level }) => nesting === 1 && level === last.level);
}

function inlineListAt(
  { src, posMax }: StateInline,
  at: number,
  on?: "picture",
): { attributes: Attributes; end: number } | undefined {
  INLINE_LIST.lastIndex = at;
  const [written = "", inside = ""] = INLINE_LIST.exec(src) ?? [];
  const attributes = at + written.length <= posMax ? readAttributeList(inside, on) : undefined;
  return attributes && { attributes, end: at + written.length };
}

function listAfterInline(state: StateInline, silent: boolean): boolean {
  if (silent || state.pending || !TAKES_INLINE_LIST.test(state.tokens.at(-1)?.type ?? "")) return false;
  const list = inlineListAt(state, state.pos, state.tokens.at(-1)?.type === "image" ? "picture" : undefined);
  const target = list && state.tokens[lastOpening(state.tokens)];
  if (!list || !target) return false;
  apply(target, list.attributes, state.env);
  state.pos = list.end;
  return true;
}

/** `**text**{.class}`. Which marks are emphasis is known only once the whole text is parsed. */
function listsAfterEmphasis({ tokens, env }: StateCore): void {
  for (const { content, children } of tokens) {
    if (!children || !/[*_~]\{/.test(content)) continue;
    const open: Token[] = [];
    for (const [at, token] of children.entries()) {
      if (!/^(?:em|strong|s)_(?:open|close)$/.test(token.type)) continue;
      if (token.nesting === 1) open.push(token);
      const target = token.nesting === -1 && open.pop();
      const next = children[at + 1];
      if (!target || next?.type !== "text") continue;
      const [whole = "", written = ""] = EMPHASIS_LIST.exec(next.content) ?? [];
      const attributes = readAttributeList(written);
      if (!attributes) continue;
      apply(target, attributes, env);
      next.content = next.content.slice(whole.length);
    }
  }
}

/** `[text]{.class}`, which pandoc writes for Word's underlining and highlighting. */
function bracketedSpan(state: StateInline, silent: boolean): boolean {
  SPAN.lastIndex = state.pos;
  if (silent || !SPAN.test(state.src) || !state.src.includes("]{", state.pos)) return false;
  const end = state.md.helpers.parseLinkLabel(state, state.pos, false);
  const list = end < 0 ? undefined : inlineListAt(state, end + 1);
  if (!list) return false;
  const { posMax } = state;
  apply(state.push("span_open", "span", 1), list.attributes, state.env);
  Object.assign(state, { pos: state.pos + 1, posMax: end });
  state.md.inline.tokenize(state);
  state.push("span_close", "span", -1);
  Object.assign(state, { pos: list.end, posMax });
  return true;
}

/** Gives a list to the block that opens at `at`. */
function applyToBlock(tokens: Token[], at: number, written: string, env: Env): void {
  const block = tokens[at];
  const inline = tokens[at + 1];
  const { id, ...others } = readAttributeList(written, "heading") ?? {};
  if (block?.type === "heading_open" && inline) {
    apply(block, others, env);
    // structure.ts reads a heading's own id from its text.
    if (id) inline.content += ` {#${id}}`;
  } else if (block?.type === "paragraph_open" && inline && LONE_PICTURE.test(inline.content))
    inline.content += `{${written}}`;
  else if (block) apply(block, { ...(id && { id }), ...others }, env);
}

/** A list on the line below a block. A table or a list of items may have an empty line between. */
function listOnItsOwnLine(state: StateBlock, line: number, _: number, silent: boolean): boolean {
  const start = (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
  if (state.src[start] !== "{" || (state.sCount[line] ?? 0) - state.blkIndent >= 4) return false;
  const written = /^\{([^{}]{2,1000})\}\s*$/.exec(state.src.slice(start, state.eMarks[line]))?.[1];
  if (!written || !readAttributeList(written)) return false;
  if (silent) return true;
  const before = state.tokens.at(-1)?.type ?? "";
  if (!TAKES_LINE.test(before) || (state.isEmpty(line - 1) && !/^table|_list_/.test(before))) return false;
  applyToBlock(state.tokens, lastOpening(state.tokens), written, state.env);
  state.line = line + 1;
  return true;
}

/**
 * A list at the end of a heading, a lone picture or a fence's first line. Braces that end a paragraph or an item are
 * too often its words, unless the dialect says otherwise.
 */
function listsThatEndBlocks({ src, tokens, env }: StateCore, endsAnyBlock = false): void {
  if (!src.includes("}")) return;
  const items: Token[] = [];
  for (const [at, token] of tokens.entries()) {
    if (token.type === "fence") applyToFence(token, env);
    else if (token.type === "list_item_open") items.push(token);
    else if (token.type === "list_item_close") items.pop();
    else if (token.type === "paragraph_open" && token.hidden) giveToItem(token, items.at(-1));
    if (token.type !== "inline" || !token.content.endsWith("}")) continue;
    const block = tokens[at - 1]?.type;
    const [whole = "", written = ""] = (endsAnyBlock ? ANY_LAST_LIST : LAST_LIST).exec(token.content) ?? [];
    const before = token.content.slice(0, -whole.length).trimEnd();
    const isPicture = block === "paragraph_open" && LONE_PICTURE.test(before);
    const isHeading = block === "heading_open";
    if (!(isPicture || isHeading || endsAnyBlock)) continue;
    if (!readAttributeList(written, isPicture ? "picture" : isHeading ? "heading" : undefined)) continue;
    token.content = before;
    applyToBlock(tokens, at - 1, written, env);
    const opening = tokens[at - 1];
    if (opening?.hidden && !isPicture) giveToItem(opening, items.at(-1));
  }
}

/** The paragraph of a tight list's item has no tag to hold its attributes. */
function giveToItem({ attrs }: Token, item: Token | undefined): void {
  for (const [name, value] of attrs ?? []) item?.attrSet(name, value);
}

/** Only an id and classes are taken. The rest are options of the code block, and a first class is its language. */
function applyToFence(token: Token, env: Env): void {
  const { id, class: classes = "" } = readAttributeList(FENCE_LIST.exec(token.info)?.[1] ?? "") ?? {};
  const names = classes.split(" ").filter((name) => !isNumberingWord(name));
  const language = token.info.trim().startsWith("{") ? names.shift() : undefined;
  if (language) token.info = `${language} ${token.info}`;
  const own = names.join(" ");
  apply(token, { ...(id && { id }), ...(own && { class: own }) }, env);
}
