import type { BlockContent, Heading, List, PhrasingContent } from "mdast";
import { createHeadingIds } from "../../content/render/heading-ids.js";
import { fenceOf } from "./code.js";
import type { Footnotes } from "./footnotes.js";
import { onOneLine, phrasesOf } from "./inline.js";
import { asHtmlBlock, htmlBlock } from "./raw-html.js";
import { tableOf } from "./table.js";
import {
  attributeOf,
  classesOf,
  type Element,
  hasOnly,
  holdsBlocks,
  isBlank,
  isComment,
  isElement,
  lineIn,
  type Node,
  openingTag,
  outerHtml,
  partsOf,
} from "./tree.js";

/** These elements can keep their tags and still contain Markdown. */
const CONTAINERS = /^(?:div|section|article|aside|header|footer|main|figure|details|center|blockquote)$/;
const MEANINGLESS = /^(?:div|section|article|header|footer|main|figure)$/;
/** In CommonMark, a line that opens with one of these begins a block of HTML. */
const OPENS_HTML =
  /^<(?:!--|\/?(?:iframe|link|base|param|track|source|option|optgroup|frame\w*|title|menuitem|search)\b)/;
export const ALERT = "inkhook-alert";

const html = (value: string): BlockContent => ({ type: "html", value: asHtmlBlock(value) });

/** An HTML block must start with a block-level tag, or with a tag alone on its line. */
function htmlOf(nodes: Node[]): BlockContent {
  const written = nodes.map(outerHtml).join("").trim();
  const [only, other] = nodes.filter((node) => !isBlank(node));
  if (!only || other || !isElement(only)) return html(`<div>${written}</div>`);
  const opening = openingTag(only);
  const isBlock = holdsBlocks({ ...only, childNodes: [] }) && !/^(?:noscript|hgroup)$/.test(only.tagName);
  if (isBlock || only.tagName === "iframe") return htmlBlock(only);
  return html(`${opening.replaceAll("\n", "&#10;")}\n${written.slice(opening.length)}`.trimEnd());
}

export function createBlockReader(footnotes: Footnotes) {
  const ids = createHeadingIds();

  function paragraphOf(nodes: Node[]): BlockContent[] {
    if (nodes.every((node) => isBlank(node) || isComment(node))) return nodes.filter(isComment).map(htmlBlock);
    const children = phrasesOf(nodes, footnotes);
    const opensHtml = (phrase: PhrasingContent, at: number) =>
      phrase.type === "html" && OPENS_HTML.test(phrase.value) && (at === 0 || children[at - 1]?.type === "break");
    if (children.some(opensHtml)) return [htmlOf(nodes)];
    return children.length > 0 ? [{ type: "paragraph", children }] : [];
  }

  function headingOf(element: Element): BlockContent[] {
    const id = attributeOf(element, "id");
    const seemsToNameId = /#\S+\}$/.test(lineIn(element));
    if (!hasOnly(element, "id") || seemsToNameId || /[\s{}\\*`<&[]/.test(id) || element.childNodes.some(holdsBlocks))
      return [htmlBlock(element)];
    const children = onOneLine(phrasesOf(element.childNodes, footnotes));
    if (children.length === 0) return [];
    const usual = ids.next(lineIn(element), "");
    if (id && id !== usual && id !== encodeURIComponent(usual.toWellFormed()))
      children.push({ type: "html", value: ` {#${id}}` });
    return [{ type: "heading", depth: Number(element.tagName[1]) as Heading["depth"], children }];
  }

  function listOf(element: Element): List | undefined {
    const items = partsOf(element);
    const start = attributeOf(element, "start") || "1";
    const isItem = (node: Node): node is Element => isElement(node) && node.tagName === "li" && hasOnly(node);
    if (!hasOnly(element, "start") || !/^\d{1,8}$/.test(start) || !items.every(isItem)) return undefined;
    const children = items.map((item) => {
      const blocks = blocksOf(item.childNodes);
      const isTight = blocks.every(
        (block, at) =>
          at === 0 ||
          (at === 1 && block.type === "list" && blocks[0]?.type === "paragraph" && (block.start ?? 1) === 1),
      );
      return { type: "listItem" as const, children: blocks, spread: !isTight };
    });
    return {
      type: "list",
      ordered: element.tagName === "ol",
      start: Number(start),
      children,
      spread: children.some(({ spread }) => spread),
    };
  }

  function captionedPicture(figure: Element): BlockContent | undefined {
    const parts = partsOf(figure);
    const caption = parts.pop();
    if (!caption || !isElement(caption) || caption.tagName !== "figcaption") return undefined;
    if (!hasOnly(figure) || parts.some(holdsBlocks) || caption.childNodes.some(isElement)) return undefined;
    const children = phrasesOf(parts, footnotes);
    const [picture, other] = children.flatMap((phrase) => (phrase.type === "link" ? phrase.children : phrase));
    if (other || picture?.type !== "image") return undefined;
    picture.title = lineIn(caption);
    return { type: "paragraph", children };
  }

  function containerOf(element: Element): BlockContent[] {
    const isAlert = classesOf(element).includes(ALERT);
    const children = blocksOf(element.childNodes);
    const hasCaption = element.childNodes.some(({ nodeName }) => nodeName === "figcaption");
    if (isAlert) return [{ type: "blockquote", children: [{ type: "html", value: "[!NOTE]" }, ...children] }];
    if (hasOnly(element) && element.tagName === "blockquote")
      return children.length > 0 ? [{ type: "blockquote", children }] : [];
    if (hasOnly(element) && MEANINGLESS.test(element.tagName) && !hasCaption) return children;
    // A script may depend on the exact markup.
    const isPlain = element.tagName !== "blockquote" && children.some(({ type }) => type !== "html");
    return isPlain ? [html(openingTag(element)), ...children, html(`</${element.tagName}>`)] : [htmlOf([element])];
  }

  function blocksOfElement(element: Element): BlockContent[] {
    const { tagName } = element;
    if (footnotes.parts.has(element)) return [];
    if (tagName === "p" && hasOnly(element)) return blocksOf(element.childNodes);
    if (/^h[1-6]$/.test(tagName)) return headingOf(element);
    if (tagName === "hr") return [{ type: "thematicBreak" }];
    if (/^[ou]l$/.test(tagName) && partsOf(element).length === 0) return [];
    const converted =
      (tagName === "figure" && captionedPicture(element)) ||
      (/^[ou]l$/.test(tagName) && listOf(element)) ||
      (tagName === "pre" && fenceOf(element)) ||
      (tagName === "table" && tableOf(element, footnotes));
    return converted ? [converted] : CONTAINERS.test(tagName) ? containerOf(element) : [htmlOf([element])];
  }

  function blocksOf(nodes: Node[]): BlockContent[] {
    const blocks: BlockContent[][] = [];
    let run: Node[] = [];
    for (const node of nodes) {
      if (holdsBlocks(node) || (isComment(node) && node.data === "more")) {
        blocks.push(paragraphOf(run), isComment(node) ? [htmlBlock(node)] : blocksOfElement(node));
        run = [];
      } else run.push(node);
    }
    return [...blocks.flat(), ...paragraphOf(run)];
  }

  return blocksOf;
}
