import createMarkdownIt from "markdown-it";
import { linkEnds } from "../content/render/rules/link-ends.js";
import { unspacedEmphasis } from "../content/render/rules/unspaced.js";
import { once } from "../support/lazy.js";
import { LINK_RELATION } from "./text.js";

const BLOCKS = ["blockquote", "list", "fence", "code"];
const INLINE = [
  "emphasis",
  "strikethrough",
  "backticks",
  "link",
  "image",
  "autolink",
  "linkify",
  "escape",
  "entity",
  "newline",
];

const parser = once(() => {
  const md = createMarkdownIt("zero", { breaks: true, linkify: true, maxNesting: 40 })
    .enable([...BLOCKS, ...INLINE])
    .use(unspacedEmphasis)
    .use(linkEnds);
  md.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
  md.validateLink = (url) => /^(?:https?:\/\/|mailto:)/i.test(url);
  const { escapeHtml } = md.utils;
  const linkTo = (href: string) => (href ? `<a href="${escapeHtml(href)}" rel="${LINK_RELATION}">` : "<a>");
  md.renderer.rules.link_open = (tokens, at) => {
    const href = String(tokens[at]?.attrGet("href"));
    return linkTo(href) + (tokens[at + 1]?.type === "link_close" ? escapeHtml(href) : "");
  };
  // Showing a picture would tell its host who reads the page.
  md.renderer.rules.image = (tokens, at, options, env, renderer) => {
    const src = String(tokens[at]?.attrGet("src"));
    const text = escapeHtml(renderer.renderInlineAsText(tokens[at]?.children ?? [], options, env).trim() || src);
    const isInLink = tokens.slice(0, at).findLast(({ type }) => type.startsWith("link_"))?.type === "link_open";
    return isInLink || !src ? text : `${linkTo(src)}${text}</a>`;
  };
  // A fence's language would become a class, which a blog's styles or scripts may act on.
  md.renderer.rules.fence = (tokens, at) =>
    `<pre tabindex="0"><code>${escapeHtml(tokens[at]?.content ?? "")}</code></pre>\n`;
  md.renderer.rules.code_block = md.renderer.rules.fence;
  return md;
});

/** A comment's Markdown: no raw HTML or headings, and a picture becomes a link. */
export const commentHtml = (text: string): string => parser().render(text);
