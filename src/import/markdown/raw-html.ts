import { type Node, outerHtml } from "./tree.js";

const SPECIAL =
  /<(pre|textarea|script|style)\b.*?<\/\1>|\n\s*\n|\{(?=[{%])|(?<=<\/(?:tr|li|dd)>|<t(?:head|body)>)(?=<)/gs;

/**
 * Escapes HTML so that Markdown leaves it unchanged: a blank line would end it, and `{{` would start a template tag.
 * Each row gets its own line.
 */
export function asHtmlBlock(html: string): string {
  return html.replace(SPECIAL, (found, tag: string | undefined, at: number) => {
    if (!tag) return found === "{" ? "&#123;" : "\n";
    // At the start of a block, these elements continue to their end tag, even across blank lines.
    if (tag === "script" || tag === "style") return at === 0 ? found : found.replace(/\n\s*\n/g, "\n");
    const text = found.replace(/\{(?=[{%])/g, "&#123;");
    return at === 0 ? text : text.replace(/\n(?=[ \t]*\n)/g, "&#10;");
  });
}

export const htmlBlock = (node: Node) => ({ type: "html" as const, value: asHtmlBlock(outerHtml(node)) });

/** An inline tag must stay on one line. */
export const inlineTag = (tag: string) => ({
  type: "html" as const,
  value: tag.replaceAll("\n", "&#10;").replace(/\{(?=[{%])/g, "&#123;"),
});
