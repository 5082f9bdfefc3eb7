import createMarkdownIt, { type MarkdownIt, type StateCore } from "markdown-it";
import { untilInterrupted } from "../../../support/deadline.js";

import { JOINING } from "../../scripts.js";

const CODE_TAG = /^<(\/?)(?:code|kbd|samp|tt|var|pre|script|style|textarea|math)(?=[\s>])/i;
/** URLs are matched first, so that they are skipped. */
const DASHES = /(?:\b[a-z]+:\/\/|\bwww\.)\S+|(?<!-)---(?!-)|(?<!\S)--(?!\S)|(?<=[^-\s])--(?=[^-\s]|$)/g;

/** Chinese doubles its ellipsis. */
const ELLIPSES = /(?<!\.)(?:\.{3}){1,2}(?![./])/g;

const JOINS = new RegExp(`[${JOINING}]`, "u");
const QUOTED = /(?<![\w"'])(["'])([^"'\n]{1,300})\1(?![a-z])/gi;

/** The quote rule distinguishes opening from closing quotes by spaces, which these scripts lack. */
function curlUnspaced(text: string): string {
  if (!JOINS.test(text)) return text;
  return text.replace(QUOTED, (quoted: string, mark: string, inner: string, at: number) => {
    if (!JOINS.test(`${text[at - 1] ?? ""}${text[at + quoted.length] ?? ""}`)) return quoted;
    return mark === '"' ? `“${inner}”` : `‘${inner}’`;
  });
}

/**
 * Makes dashes, and hides code and bare links from the rule for quotes, which comes next.
 * It replaces markdown-it's own rule, which also rewrites `(c)`, `+-`, `..` and `,,`.
 */
function dashes({ tokens, md, env }: StateCore): void {
  if (!md.options.typographer) return;
  for (const { children } of tokens) {
    let depth = 0;
    for (const token of children ?? []) {
      const slash = token.type === "html_inline" ? CODE_TAG.exec(token.content)?.[1] : undefined;
      if (slash !== undefined) depth = Math.max(0, depth + (slash ? -1 : 1));
      if (token.info === "auto") depth += token.nesting;
      if (token.type !== "text") continue;
      if (depth > 0) token.type = "text_special";
      else
        token.content = curlUnspaced(token.content).replace(
          DASHES,
          (found) => ({ "---": "—", "--": "–" })[found] ?? found,
        );
      if (depth === 0 && env.ellipses)
        token.content = token.content.replace(ELLIPSES, (dots) => "…".repeat(dots.length / 3));
    }
  }
}

export const typographer = (md: MarkdownIt): void => md.core.ruler.at("replacements", dashes);

const plainTextParser = untilInterrupted(() =>
  createMarkdownIt("zero", { typographer: true, html: true })
    .enable(["backticks", "html_inline", "replacements", "smartquotes"])
    .use(typographer),
);

/** Adds curly quotes and dashes to plain text, such as a title. Text between backticks is unchanged. */
export function typeset(text: string): string {
  if (!/['"]|--/.test(text)) return text;
  const tokens = plainTextParser().parseInline(text, {})[0]?.children ?? [];
  return tokens
    .map(({ type, markup, content }) => (type === "code_inline" ? markup + content + markup : content))
    .join("");
}
