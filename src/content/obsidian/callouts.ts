import type { StateCore, Token } from "markdown-it";

const CALLOUT = /^\[!([^\]|\n]{1,40})(?:\|[^\]\n]*)?\](?![([])([+-]?)[ \t]*(.*)\n?/;
/** The kinds that get another colour than a note, under the name of GitHub's alert that has it. */
const TONES = {
  tip: /^(?:tip|hint|success|check|done)$/,
  important: /^(?:important|example)$/,
  warning: /^(?:warning|attention|question|help|faq)$/,
  caution: /^(?:caution|failure|fail|missing|danger|error|bug)$/,
};

/** A quotation that opens with `[!kind] Title`. With `+` or `-` after the kind, it folds. Runs before inline parsing. */
export function callouts(state: StateCore): void {
  const { tokens } = state;
  const shaped: Token[] = [];
  const quotes: Token[] = [];
  const made = (type: string, content: string, more = {}) =>
    Object.assign(new state.Token(type, "", 0), { content }, more);
  for (let at = 0; at < tokens.length; at += 1) {
    const token = tokens[at] as Token;
    shaped.push(token);
    if (token.type === "blockquote_close") token.tag = quotes.pop()?.tag ?? token.tag;
    if (token.type !== "blockquote_open") continue;
    quotes.push(token);
    // GitHub's alerts, which have no title, have been read already.
    const alert = /^alert alert-(\w+)$/.exec(String(token.attrGet("class")))?.[1];
    if (alert) token.attrSet("data-callout", alert);
    const inline = tokens[at + 1]?.type === "paragraph_open" ? tokens[at + 2] : undefined;
    const [mark, name = "", fold, title] = CALLOUT.exec(inline?.content ?? "") ?? [];
    if (!inline || !mark) continue;

    const kind = name.trim().toLowerCase();
    const [tone = "note"] = Object.entries(TONES).find(([, names]) => names.test(kind)) ?? [];
    token.attrSet("class", `alert alert-${tone}`);
    token.attrSet("data-callout", kind);
    if (fold) token.tag = "details";
    if (fold === "+") token.attrSet("open", "");
    const tag = fold ? "summary" : "p";
    shaped.push(
      made("callout_title_open", `<${tag} class="alert-title"><strong>`),
      made("inline", title?.trim() || kind.charAt(0).toUpperCase() + kind.slice(1), { children: [], map: inline.map }),
      made("callout_title_close", `</strong></${tag}>\n`),
    );
    inline.content = inline.content.slice(mark.length);
    // Leaves out the paragraph that held only the title.
    if (inline.content === "") at += 3;
  }
  state.tokens = shaped;
}
