import type { Root } from "mdast";
import { createBlockReader } from "./blocks.js";
import { type Footnotes, findFootnotes, noFootnotes } from "./footnotes.js";
import { asHtmlBlock } from "./raw-html.js";
import { tidy } from "./tidy.js";
import { attributeOf, type Element, parseBody, rewrite, setAttribute } from "./tree.js";
import { writeMarkdown } from "./write.js";

/** `isShown` tells a picture or a recording from a link's target. */
export type MapUrl = (url: string, isShown: boolean) => string;

function mapUrls(element: Element, mapUrl: MapUrl): undefined {
  for (const attribute of element.attrs) {
    const { name, value } = attribute;
    const isShown = name !== "href" && !/^(?:iframe|script)$/.test(element.tagName);
    if (/^(?:href|src|poster|data)$/.test(name)) attribute.value = mapUrl(value.trim(), isShown);
    else if (name === "style") attribute.value = value.replace(/(?<=url\(["']?)[^"'()]+/g, (url) => mapUrl(url, true));
  }
  // Only a <source> still has one.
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

/** HTML as Markdown. What Markdown cannot say stays HTML. `prepare` may change the tree first. */
export function htmlToMarkdown(html: string, mapUrl: MapUrl, prepare?: (body: Element) => void): string {
  try {
    const body = parseBody(html);
    prepare?.(body);
    const footnotes = findFootnotes(body);
    rewrite(body, (element) => tidy(element) ?? mapUrls(element, mapUrl));
    const tree = treeOf(body, footnotes);
    // The engine leaves out a note that no Markdown cites.
    return writeMarkdown(footnotes.cited.size < footnotes.notes.size ? treeOf(body, noFootnotes()) : tree);
  } catch (error) {
    // Thousands of tags that were never closed.
    if (!(error instanceof RangeError)) throw error;
    return `${asHtmlBlock(`<div>\n${html}\n</div>`)}\n`;
  }
}
