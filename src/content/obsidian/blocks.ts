import type { StateCore, Token } from "markdown-it";

const BLOCK_ID = /(?:^|\s|(?<=\]\]))(\^[a-z0-9-]+)$/i;

const html = ({ Token }: StateCore, content: string) =>
  Object.assign(new Token("own_html", "", 0), { content, block: true });

/** Puts the last whole block of `tokens` in an element with this id. */
function wrapLastBlock(tokens: Token[], id: string, state: StateCore): void {
  let start = tokens.length - 1;
  for (let depth = tokens[start]?.nesting ?? 1; depth < 0; depth += tokens[start]?.nesting ?? 1) start -= 1;
  if (start < 0 || tokens.at(-1)?.nesting === 1) return;
  tokens.splice(start, 0, html(state, `<div id="${id}">\n`));
  tokens.push(html(state, "</div>\n"));
}

/** `^name` at the end of a block, or alone after it, names that block. Runs before inline parsing. */
export function blockIds(state: StateCore): void {
  if (!state.src.includes("^")) return;
  const shaped: Token[] = [];
  const open: Token[] = [];
  let ofTable = "";
  for (const token of state.tokens) {
    if (token.nesting === 1) open.push(token);
    if (token.nesting === -1) open.pop();
    const inline = token.nesting === -1 ? shaped.at(-1) : undefined;
    const opening = shaped.at(-2);
    const [mark, written] = (inline?.type === "inline" && BLOCK_ID.exec(inline.content.slice(-200))) || [];
    shaped.push(token);
    const id = written?.toLowerCase();

    if (token.type === "tr_close" && ofTable) shaped.length = shaped.findLastIndex(({ type }) => type === "tr_open");
    if (token.type === "table_close" && ofTable) {
      wrapLastBlock(shaped, ofTable, state);
      ofTable = "";
    }
    if (!inline || !opening || !mark || !id) continue;
    const isAlone = inline.content === written;
    // A name directly below a table is parsed as its last row.
    if (token.type === "td_close" && isAlone && shaped.at(-4)?.type === "tr_open") ofTable = id;
    if (token.type !== "paragraph_close" && token.type !== "heading_close") continue;

    inline.content = inline.content.slice(0, -mark.length).trimEnd();
    if (token.type === "heading_close") shaped.splice(-3, 0, html(state, `<span id="${id}"></span>`));
    else if (isAlone) {
      shaped.length -= 3;
      wrapLastBlock(shaped, id, state);
    } else {
      const owner = open.findLast(({ type }) => type === "list_item_open" || type === "blockquote_open");
      (owner && !owner.attrGet("id") ? owner : opening).attrSet("id", id);
    }
  }
  state.tokens = shaped;
}

const isBreak = ({ type, content }: Token) => /^(?:soft|hard)break$/.test(type) || (type === "text" && !content.trim());

/** An embedded note has paragraphs of its own, so it ends the paragraph that it is written in. */
export function embedsAsBlocks(state: StateCore): void {
  const isEmbed = ({ type, level }: Token) => type === "note_embed" && level === 0;
  const shaped: Token[] = [];
  for (const token of state.tokens) {
    shaped.push(token);
    if (token.type !== "paragraph_close" || !shaped.at(-2)?.children?.some(isEmbed)) continue;
    const [opening, inline] = shaped.splice(-3) as [Token, Token];
    const id = opening.attrGet("id");
    let part: Token[] = [];
    if (id) shaped.push(html(state, `<div id="${id}">\n`));
    opening.attrs = null;
    for (const child of [...(inline.children ?? []), undefined]) {
      if (child && !isEmbed(child)) {
        part.push(child);
        continue;
      }
      const children = part.slice(
        part.findIndex((one) => !isBreak(one)),
        part.findLastIndex((one) => !isBreak(one)) + 1,
      );
      if (children.length > 0)
        shaped.push(
          opening,
          Object.assign(new state.Token("inline", "", 0), { children, content: inline.content }),
          token,
        );
      if (child) shaped.push(child);
      part = [];
    }
    if (id) shaped.push(html(state, "</div>\n"));
  }
  state.tokens = shaped;
}
