import type { Nodes, Parents, RootContent } from "mdast";
import type { MdxJsxFlowElement, MdxJsxTextElement } from "mdast-util-mdx";
import { FORMATS } from "../../content/formats.js";
import { isHtml } from "./elements.js";
import { PHRASING } from "./html.js";
import { unmasked } from "./parse.js";
import { literal } from "./values.js";

export type JsxNode = MdxJsxFlowElement | MdxJsxTextElement;

/** What the parts of MDX that are not Markdown become. */
export interface Embedded {
  element(node: JsxNode, isBlock: boolean, body: () => string): string;
  expression(node: Extract<Nodes, { type: "mdxFlowExpression" | "mdxTextExpression" }>): string;
  /** The URL for a picture's, if that starts with an alias. */
  aliased(url: string): string | undefined;
}

const startOf = (node: Nodes) => node.position?.start.offset ?? 0;
const endOf = (node: Nodes) => node.position?.end.offset ?? 0;

const indented = (first: string, rest: string, text: string) => first + text.replaceAll("\n", `\n${rest}`);

/** MDX takes elements that have a paragraph to themselves out of it. */
function isOnlyElements({ children }: Parents): boolean {
  const parts = children.filter((child) => child.type !== "text" || child.value.trim());
  const isInline = (name: string | null) => name !== null && isHtml(name) && PHRASING.test(name);
  return (
    parts.every(({ type }) => type === "mdxJsxTextElement" || type === "mdxTextExpression") &&
    parts.some((part) => part.type === "mdxJsxTextElement" && !isInline(part.name))
  );
}

/**
 * Writes an MDX tree as Markdown. Text is copied from the source, so that the Markdown renderer reads it by its own
 * rules. Blocks are indented afresh, because indentation in MDX is never code.
 */
export function createBlockWriter(source: string, embedded: Embedded) {
  /** Source text, without what its containers put at the start of each line. */
  function copy(start: number, end: number, quotes: number): string {
    return source.slice(start, end).replace(new RegExp(`\\n(?:[ \\t]*>){0,${quotes}}[ \\t]*`, "g"), "\n");
  }

  function inlines(children: Nodes[], start: number, end: number, quotes: number): string {
    let at = start;
    let output = "";
    for (const child of children) {
      output += copy(at, startOf(child), quotes) + inline(child, quotes);
      at = endOf(child);
    }
    return output + copy(at, end, quotes);
  }

  function inline(node: Nodes, quotes: number, isBlock = false): string {
    if (node.type === "mdxTextExpression") return embedded.expression(node);
    if (node.type === "mdxJsxTextElement") {
      const { children } = node;
      const body = () => inlines(children, startOf(children[0] ?? node), endOf(children.at(-1) ?? node), quotes);
      return embedded.element(node, isBlock, () => (children.length > 0 ? body() : ""));
    }
    const url = node.type === "image" && embedded.aliased(node.url);
    if (url) return `![${literal(node.alt ?? "")}](<${url}>${node.title ? ` ${JSON.stringify(node.title)}` : ""})`;
    return inlines("children" in node ? node.children : [], startOf(node), endOf(node), quotes);
  }

  function blocks(children: RootContent[], quotes: number, gap = "\n\n"): string {
    return children.flatMap((child) => block(child, quotes) || []).join(gap);
  }

  function block(node: RootContent, quotes = 0): string {
    switch (node.type) {
      case "mdxjsEsm":
        return "";
      case "mdxFlowExpression":
        return embedded.expression(node);
      case "mdxJsxFlowElement":
        return embedded.element(node, true, () => blocks(node.children, quotes));
      case "code":
        return FORMATS.mdx.codeBlock(
          unmasked(node.value),
          [node.lang, node.meta].join(" ").trim().replaceAll("`", "'"),
          "",
        );
      case "blockquote":
        return indented("> ", "> ", blocks(node.children, quotes + 1));
      case "footnoteDefinition":
        return indented(`[^${node.label}]: `, "    ", blocks(node.children, quotes));
      case "list": {
        const isLoose = node.spread || node.children.some(({ spread }) => spread);
        const gap = isLoose ? "\n\n" : "\n";
        const items = node.children.map((item) => {
          const mark = `${/^(?:\d+[.)]|[-+*])/.exec(source.slice(startOf(item), startOf(item) + 16).trim())?.[0] ?? "-"} `;
          return indented(mark, " ".repeat(mark.length), blocks(item.children, quotes, gap));
        });
        return items.join(gap);
      }
      case "paragraph":
        if (!isOnlyElements(node)) return inline(node, quotes);
        return node.children.flatMap((child) => inline(child, quotes, true).trim() || []).join("\n\n");
      default:
        return inline(node, quotes);
    }
  }

  return block;
}
