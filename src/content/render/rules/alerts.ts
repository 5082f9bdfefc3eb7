import type { StateCore, Token } from "markdown-it";
import { marker } from "../markers.js";

const ALERT = /^\[!(note|tip|important|warning|caution)\][ \t]*(?:\n|$)/i;

const KINDS = {
  note: /^(?:note|info|information|notice|default|primary|abstract|summary|question|example)$/,
  tip: /^(?:tip|hint|success|check|idea)$/,
  important: /^important$/,
  warning: /^(?:warning|warn|attention)$/,
  caution: /^(?:caution|danger|error|failure|bug)$/,
};

/** The kind of alert that another theme's word for one stands for. */
export const alertKind = (word: string): string | undefined =>
  Object.entries(KINDS).find(([, words]) => words.test(word.toLowerCase()))?.[0];

export const alertTitle = (kind: string, html = marker("word", kind)): string =>
  `<p class="alert-title"><strong>${html}</strong></p>\n`;

/** GitHub's alerts: a quotation that opens with `[!NOTE]`. Runs before inline parsing. */
export function alerts(state: StateCore): void {
  const { tokens } = state;
  const shaped: Token[] = [];
  for (let at = 0; at < tokens.length; at += 1) {
    const quote = tokens[at];
    const inline = tokens[at + 2];
    if (quote) shaped.push(quote);
    if (quote?.type !== "blockquote_open" || tokens[at + 1]?.type !== "paragraph_open" || !inline) continue;
    const [mark, name] = ALERT.exec(inline.content) ?? [];
    if (!mark || !name) continue;

    const kind = name.toLowerCase();
    quote.attrSet("class", `alert alert-${kind}`);
    inline.content = inline.content.slice(mark.length);
    const title = new state.Token("own_html", "", 0);
    title.content = alertTitle(kind);
    shaped.push(title);
    // Leaves out the paragraph that held only the mark.
    if (inline.content === "") at += 3;
  }
  state.tokens = shaped;
}
