import type { AlignType, Table } from "mdast";
import type { Footnotes } from "./footnotes.js";
import { onOneLine, phrasesOf } from "./inline.js";
import { attributeOf, type Element, hasOnly, holdsBlocks, isElement, type Node, partsOf } from "./tree.js";

const named =
  (...tags: string[]) =>
  (node: Node): node is Element =>
    isElement(node) && tags.includes(node.tagName);

/** Returns undefined for a cell with any other styling. */
function alignmentOf(cell: Element): AlignType | undefined {
  const written = attributeOf(cell, "style").replace(/^text-align: ?/, "") || attributeOf(cell, "align");
  if (!hasOnly(cell, "style", "align", "scope")) return undefined;
  return written === "" ? null : (["center", "right"] as const).find((side) => side === written);
}

/**
 * Returns undefined for a table that Markdown cannot express: one with no header row, with spans, or with blocks in
 * cells.
 */
export function tableOf(table: Element, footnotes: Footnotes): Table | undefined {
  const sections = partsOf(table);
  if (!hasOnly(table) || !sections.every(named("thead", "tbody"))) return undefined;
  const rows = sections.flatMap(partsOf);
  if (!rows.every(named("tr")) || !rows.every((row) => hasOnly(row))) return undefined;
  const grid = rows.map((row) => partsOf(row).filter(named("td", "th")));
  const [head = [], ...body] = grid;
  const align = (body[0] ?? head).map(alignmentOf);
  const fits = (cell: Element, at: number) => align[at] !== undefined && !cell.childNodes.some(holdsBlocks);
  const hasHeader = head.length > 0 && (sections[0]?.tagName === "thead" || head.every(named("th")));
  const isPlain =
    grid.every((cells) => cells.length === head.length && cells.every(fits)) &&
    head.every((cell) => alignmentOf(cell) !== undefined) &&
    body.every((cells) => cells.every((cell, at) => cell.tagName === "td" && alignmentOf(cell) === align[at]));
  if (!hasHeader || !isPlain) return undefined;
  return {
    type: "table",
    align: align.map((side) => side ?? null),
    children: grid.map((cells) => ({
      type: "tableRow",
      children: cells.map((cell) => ({
        type: "tableCell",
        children: onOneLine(phrasesOf(cell.childNodes, footnotes)),
      })),
    })),
  };
}
