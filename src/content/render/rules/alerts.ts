import type { StateCore, Token } from "markdown-it";
import { marker } from "../markers.js";

const ALERT = /^\[!(note|tip|important|warning|caution)\][ \t]*(?:\n|$)/i;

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
    title.content = `<p class="alert-title"><strong>${marker("word", kind)}</strong></p>\n`;
    shaped.push(title);
    // Leaves out the paragraph that held only the mark.
    if (inline.content === "") at += 3;
  }
  state.tokens = shaped;
}
