import createMarkdownIt, { type Token } from "markdown-it";
import { htmlToMarkdown } from "../../import/markdown/convert.js";
import { once } from "../../support/lazy.js";
import { invalid } from "./properties.js";
import { simplifyHtml } from "./simplify-html.js";

// Some blogs leave raw HTML out of their pages, as Hugo does by default, so a post for them needs Markdown instead.

/** The time to parse HTML grows with the square of its depth, and the server answers nobody meanwhile. */
const MAX_TAGS = 10_000;

const parser = once(() => createMarkdownIt({ html: true }));

const isTagsOnly = ({ type, children }: Token) =>
  type === "inline" &&
  (children ?? []).every(({ type, content }) => type === "html_inline" || (type !== "image" && !content.trim()));

function checkSize(html: string): void {
  if ((html.match(/<[a-z]/gi)?.length ?? 0) > MAX_TAGS)
    throw invalid(`This blog needs Markdown, and HTML with over ${MAX_TAGS} elements is not converted. Send Markdown.`);
}

export function markdownOfHtml(html: string): string {
  checkSize(html);
  return htmlToMarkdown(html, (url) => url, simplifyHtml).trimEnd();
}

/** Converts the blocks of HTML in a Markdown text, such as an app's `<img>`. Those of the `earlier` text stay. */
export function withBlocksConverted(markdown: string, earlier: string): string {
  if (!markdown.includes("<")) return markdown;
  checkSize(markdown);
  const lines = markdown.split("\n");
  const isHtml = (token: Token) =>
    token.type === "html_block" ? token.level === 0 : token.level === 1 && isTagsOnly(token);
  for (const { map } of parser().parse(markdown, {}).filter(isHtml).reverse()) {
    const [start = 0, end = 0] = map ?? [];
    const html = lines.slice(start, end).join("\n");
    // A heading's own line is Markdown, and the conversion would escape a shortcode.
    if (!/^\s*<(?!!--)/.test(html) || html.includes("{{") || earlier.includes(html)) continue;
    lines.splice(start, end - start, `${lines[start - 1]?.trim() ? "\n" : ""}${markdownOfHtml(html)}`);
  }
  return lines.join("\n").trimEnd();
}

/** Whether anything of a Markdown text is left without its HTML. */
export const showsWithoutHtml = (markdown: string): boolean =>
  parser()
    .parse(markdown, {})
    .some((token) => (token.type === "inline" ? !isTagsOnly(token) : /^(?:fence|code_block)$/.test(token.type)));
