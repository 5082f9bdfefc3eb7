import type { Token } from "markdown-it";
import { collapseSpaces } from "../../../support/text.js";
import { idsIn } from "../../anchors.js";
import { MAX_NESTING, TOO_DEEP } from "../../limits.js";
import { ContentError } from "../../problems.js";
import { type BodyOptions, type Collector, isTitleHeading, TOC_PLACE } from "../collector.js";

import { restoreFragments } from "../fragments.js";

const TOC_MARK = /^(?:\[\[?_?toc_?\]\]?|\{:toc\})$/i;
const LEVEL_TAGS = new Set(["blockquote", "details", "ul", "ol"]);

/** markdown-it counts a list and its item as two levels, and past this many it drops text silently. */
export const PARSER_DEPTH = 2 * MAX_NESTING + 10;

export function textOf(tokens: Token[] | null | undefined): string {
  const parts = (tokens ?? []).map((token) => {
    if (token.type === "softbreak" || token.type === "hardbreak") return " ";
    return ["text", "code_inline", "math", "emoji"].includes(token.type) ? token.content : "";
  });
  return parts.join("");
}

/** Takes out the title, gives headings their ids, and finds the place of the table of contents. */
export function shapeStructure(tokens: Token[], collector: Collector, options: BodyOptions): void {
  const ownIds = reserveOwnIds(tokens, collector);
  let depth = 0;
  for (let at = 0; at < tokens.length; at += 1) {
    const token = tokens[at];
    const inline = tokens[at + 1];
    if (!token || !inline) break;
    if (LEVEL_TAGS.has(token.tag)) depth += token.nesting;
    if (depth > MAX_NESTING || token.level >= PARSER_DEPTH - 1)
      throw new ContentError(TOO_DEEP, (token.map?.[0] ?? 0) + 1);

    if (token.type === "paragraph_open" && TOC_MARK.test(inline.content)) {
      tokens.splice(at, 3, Object.assign(token, { type: "own_html", content: TOC_PLACE }));
    } else if (options.tocComment && token.type === "html_block" && token.content.trim() === "<!-- toc -->") {
      Object.assign(token, { type: "own_html", content: TOC_PLACE });
    } else if (token.type === "heading_open") {
      const ownId = ownIds.get(inline);
      const text = collapseSpaces(textOf(inline.children));
      const level = Number(token.tag[1]);
      if (at === 0 && collector.title === null && isTitleHeading(text, level, options)) {
        collector.title = text;
        tokens.splice(at--, 3);
      } else {
        token.attrSet("id", collector.heading(level, text, ownId, inline.content));
        token.info = (!ownId && collector.ids.earlier(inline.content)) || "";
      }
    }
  }
}

/** The author's own ids take priority over generated heading ids, wherever they appear. */
function reserveOwnIds(tokens: Token[], { ids }: Collector): Map<Token, string> {
  const ofHeadings = new Map<Token, string>();
  let before = "";
  for (const token of tokens) {
    const id = before === "heading_open" ? takeOwnId(token) : undefined;
    before = token.type;
    if (id) ofHeadings.set(token, ids.reserve(id));
    if (!token.content.includes("<")) continue;
    for (const { type, content } of token.children ?? [token])
      if (type.startsWith("html_")) for (const own of idsIn(restoreFragments(content))) ids.take(own);
  }
  return ofHeadings;
}

/** `## Heading {#id}`, or `{#id .class}` */
function takeOwnId(inline: Token): string | undefined {
  const last = inline.children?.at(-1);
  const match = last?.type === "text" ? / *\{(?:\.[\w-]+ )*#([^\s{}]+)(?: \.[\w-]+)*\}$/.exec(last.content) : null;
  if (last && match) last.content = last.content.slice(0, match.index);
  return match?.[1];
}
