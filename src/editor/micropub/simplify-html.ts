import {
  attributeOf,
  type Element,
  findAll,
  findIn,
  holdsBlocks,
  isBlank,
  isElement,
  type Node,
  parseBody,
  rewrite,
  textIn,
} from "../../import/markdown/tree.js";
import { escapeHtml } from "../../support/text.js";

const UNSEEN = /^(?:script|style|template|title|meta|link|svg|input|select|colgroup)$/;
const EMBEDS = /^(?:iframe|video|audio|embed|object)$/;
const INLINE = /^(?:a|img|br|em|i|strong|b|del|s|strike|code|tt|h[1-6])$/;
const BLOCKS = /^(?:p|blockquote|[ou]l|li|hr|pre|table|thead|tbody|tfoot|caption|tr|t[dh])$/;
const ATTRIBUTES = /^(?:a href|a title|img src|img alt|img title|ol start|code class|pre class)$/;

const nodesOf = (html: string) => parseBody(html).childNodes;
const isNamed = (node: Node, name: string): node is Element => isElement(node) && node.tagName === name;
const elementOf = (like: Element, tagName: string, childNodes: Node[]): Element => ({
  ...like,
  tagName,
  nodeName: tagName,
  attrs: [],
  childNodes,
});

function linkTo(embed: Element): Node[] {
  const url = escapeHtml(
    attributeOf(embed, "src") || attributeOf(embed, "data") || attributeOf(findIn(embed, "source"), "src"),
  );
  return url ? nodesOf(`<a href="${url}">${url}</a>`) : [];
}

/** A table in Markdown has a header, rows of one length, and no blocks. Any other becomes a paragraph for each cell. */
function simplifyTable(table: Element): Node[] {
  const grid = findAll(table, "tr").map((row) => row.childNodes.filter(isElement));
  const captions = findAll(table, "caption").map(({ childNodes }) => elementOf(table, "div", childNodes));
  const fits = (cells: Element[]) =>
    cells.length > 0 && cells.length === grid[0]?.length && !cells.some((cell) => cell.childNodes.some(holdsBlocks));
  if (grid.length === 0 || !grid.every(fits)) {
    rewrite(table, (part) =>
      /^(?:t(?:able|head|body|foot|[rdh])|caption)$/.test(part.tagName)
        ? [elementOf(part, "div", part.childNodes)]
        : undefined,
    );
    return table.childNodes;
  }
  const rows = grid.map((cells, at) =>
    elementOf(
      table,
      "tr",
      cells.map((cell) => elementOf(cell, at === 0 ? "th" : "td", cell.childNodes)),
    ),
  );
  return [...captions, elementOf(table, "table", [elementOf(table, "tbody", rows)])];
}

function simplify(element: Element): Node[] | undefined {
  const { tagName, childNodes } = element;
  if (UNSEEN.test(tagName)) return [];
  if (EMBEDS.test(tagName)) return linkTo(element);
  // The parent reads its address.
  if (tagName === "source" && EMBEDS.test(element.parentNode?.nodeName ?? "")) return undefined;
  element.attrs = element.attrs.filter(({ name }) => ATTRIBUTES.test(`${tagName} ${name}`));
  if (tagName === "table") return simplifyTable(element);
  if (tagName === "pre" || tagName === "code" || tagName === "tt") {
    // Code cannot hold other markup.
    const isFenced = tagName === "pre" && childNodes.length === 1 && childNodes.every((node) => isNamed(node, "code"));
    if (!isFenced) element.childNodes = nodesOf(escapeHtml(textIn(element)));
    return undefined;
  }
  if (tagName === "ul" || tagName === "ol") {
    const items = childNodes.filter((node) => !isBlank(node));
    element.childNodes = items.map((node) => (isNamed(node, "li") ? node : elementOf(element, "li", [node])));
    return undefined;
  }
  const isStrayItem = tagName === "li" && !/^[ou]l$/.test(element.parentNode?.nodeName ?? "");
  if ((BLOCKS.test(tagName) && !isStrayItem) || (INLINE.test(tagName) && !childNodes.some(holdsBlocks)))
    return undefined;
  return holdsBlocks(element) ? [elementOf(element, "div", childNodes)] : childNodes;
}

/** Reduces HTML to what Markdown can express. All text is kept, and an embedded player becomes a link. */
export const simplifyHtml = (body: Element): void => rewrite(body, simplify);
