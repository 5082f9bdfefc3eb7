import createMarkdownIt from "markdown-it";
import { linkEnds } from "../content/render/rules/link-ends.js";
import { unspacedEmphasis } from "../content/render/rules/unspaced.js";
import { once } from "../support/lazy.js";
import { LINK_RELATION } from "./text.js";

const BLOCKS = ["blockquote", "list", "fence", "code"];
const INLINE = ["emphasis", "strikethrough", "backticks", "link", "autolink", "linkify", "escape", "entity", "newline"];

const parser = once(() => {
  const md = createMarkdownIt("zero", { breaks: true, linkify: true, maxNesting: 40 })
    .enable([...BLOCKS, ...INLINE])
    .use(unspacedEmphasis)
    .use(linkEnds);
  md.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  md.validateLink = (url) => /^(?:https?:\/\/|mailto:)/i.test(url);
  md.renderer.rules.link_open = (tokens, at) => {
    const href = String(tokens[at]?.attrGet("href"));
    return href ? `<a href="${md.utils.escapeHtml(href)}" rel="${LINK_RELATION}">` : "<a>";
  };
  // A fence's language would become a class, which a blog's styles or scripts may act on.
  md.renderer.rules.fence = (tokens, at) =>
    `<pre tabindex="0"><code>${md.utils.escapeHtml(tokens[at]?.content ?? "")}</code></pre>\n`;
  md.renderer.rules.code_block = md.renderer.rules.fence;
  return md;
});

/** A comment's Markdown: no raw HTML, pictures or headings. */
export const commentHtml = (text: string): string => parser().render(text);
