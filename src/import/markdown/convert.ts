import type { Root } from "mdast";
import { createBlockReader } from "./blocks.js";
import { type Footnotes, findFootnotes, noFootnotes } from "./footnotes.js";
import { asHtmlBlock } from "./raw-html.js";
import { tidy } from "./tidy.js";
import { attributeOf, type Element, parseBody, rewrite, setAttribute } from "./tree.js";
import { writeMarkdown } from "./write.js";

/** `isShown` is true for embedded media, and false for a link target. */
export type MapUrl = (url: string, isShown: boolean) => string;

function mapUrls(element: Element, mapUrl: MapUrl): undefined {
  for (const attribute of element.attrs) {
    const { name, value } = attribute;
    const isShown = name !== "href" && !/^(?:iframe|script)$/.test(element.tagName);
    if (/^(?:href|src|poster|data)$/.test(name)) attribute.value = mapUrl(value.trim(), isShown);
    else if (name === "style") attribute.value = value.replace(/(?<=url\(["']?)[^"'()]+/g, (url) => mapUrl(url, true));
  }
  // Only <source> elements still have a srcset here.
  setAttribute(
    element,
    "srcset",
    attributeOf(element, "srcset").replace(/(?<=^|,\s*)[^\s,]\S*[^\s,]/g, (url) => mapUrl(url, true)),
  );
}

function treeOf(body: Element, footnotes: Footnotes): Root {
  const blocksOf = createBlockReader(footnotes);
  const blocks = blocksOf(body.childNodes);
  const notes = [...footnotes.notes.values()].map(({ label, item }) => ({
    type: "footnoteDefinition" as const,
    identifier: label,
    children: blocksOf(item.childNodes),
  }));
  return { type: "root", children: [...blocks, ...notes] };
}

/** Converts HTML to Markdown, keeping as HTML what Markdown cannot express. `prepare` may change the tree first. */
export function htmlToMarkdown(html: string, mapUrl: MapUrl, prepare?: (body: Element) => void): string {
  try {
    const body = parseBody(html);
    prepare?.(body);
    const footnotes = findFootnotes(body);
    rewrite(body, (element) => tidy(element) ?? mapUrls(element, mapUrl));
    const tree = treeOf(body, footnotes);
    // Inkhook would drop a footnote that the Markdown does not cite.
    return writeMarkdown(footnotes.cited.size < footnotes.notes.size ? treeOf(body, noFootnotes()) : tree);
  } catch (error) {
    // Thousands of unclosed tags can overflow the stack.
    if (!(error instanceof RangeError)) throw error;
    return `${asHtmlBlock(`<div>\n${html}\n</div>`)}\n`;
  }
}
