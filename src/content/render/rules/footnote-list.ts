import type { StateCore, Token } from "markdown-it";
import { warning } from "../../problems.js";
import type { Collector } from "../collector.js";

/** As markdown-it-footnote records each note that is cited. An inline note has `tokens`, and any other a `label`. */
interface Note {
  label?: string;
  count?: number;
  content?: string;
  tokens?: Token[];
}

/** Moves the cited notes to the end. The plugin's own rule copies the whole document once for each of them. */
export function footnoteList(state: StateCore): void {
  const footnotes = state.env.footnotes as { list?: Note[] } | undefined;
  if (!footnotes) return;
  const { body, definitions } = takeDefinitions(state.tokens);
  state.tokens = body;
  const cited = new Set(footnotes.list?.map(({ label }) => label));
  for (const [label, [first]] of [...definitions].filter(([label]) => !cited.has(label)).slice(0, 100)) {
    const message = `nothing cites the footnote [^${label}], so it is not shown; write [^${label}] where it belongs`;
    (state.env.collector as Collector).findings.push(warning((first?.map?.[0] ?? 0) + 1, message));
  }
  if (!footnotes.list) return;

  const make = (type: string, tag: string, nesting: -1 | 0 | 1, more: Partial<Token> = {}): Token =>
    Object.assign(new state.Token(type, tag, nesting), more);
  const paragraphOf = ({ tokens = [], content = "" }: Note) => [
    make("paragraph_open", "p", 1, { block: true }),
    make("inline", "", 0, { children: tokens, content }),
    make("paragraph_close", "p", -1, { block: true }),
  ];

  body.push(make("footnote_block_open", "", 1));
  footnotes.list.forEach((note, id) => {
    const { label, count } = note;
    const text = label === undefined ? paragraphOf(note) : (definitions.get(label) ?? []);
    // The links back belong inside the last paragraph.
    const ending = text.at(-1)?.type === "paragraph_close" ? text.splice(-1) : [];
    body.push(make("footnote_open", "", 1, { meta: { id, label } }));
    for (const token of text) body.push(token);
    for (let subId = 0; subId < (count || 1); subId += 1)
      body.push(make("footnote_anchor", "", 0, { meta: { id, subId, label } }));
    body.push(...ending, make("footnote_close", "", -1));
  });
  body.push(make("footnote_block_close", "", -1));
}

function takeDefinitions(tokens: Token[]): { body: Token[]; definitions: Map<string, Token[]> } {
  const body: Token[] = [];
  const definitions = new Map<string, Token[]>();
  const open: Token[][] = [];
  for (const token of tokens) {
    if (token.type === "footnote_reference_open") {
      const text: Token[] = [];
      definitions.set(String(token.meta?.label), text);
      open.push(text);
    } else if (token.type === "footnote_reference_close") open.pop();
    else (open.at(-1) ?? body).push(token);
  }
  return { body, definitions };
}
