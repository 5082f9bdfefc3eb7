import { parseDocument } from "htmlparser2";
import type { Drawing } from "../../content/diagrams/diagram.js";
import { PALETTE } from "../../content/diagrams/palette.js";
import type { Attributes } from "../../content/render/attributes.js";
import { EM } from "../cards/fonts.js";
import { prepareText, shapeLine } from "../cards/shape.js";

type Node = ReturnType<typeof parseDocument>["children"][number];

/** Text in one style. `style` has the attributes of its element and of those around it. */
interface Run {
  text: string;
  style: Attributes;
}

/** Runs that are set one after another, and aligned together. */
interface Line {
  x: number;
  y: number;
  runs: Run[];
}

/** Twice the size is sharp on a phone. The other limits bound the memory, and suit mail clients. */
const DENSITY = 2;
const MAX_PIXELS = 6_000_000;
const MAX_SIDE = 8000;
const SPACE = 0.26 * EM;
const TEXT = /<text\b.*?<\/text>/gs;

const sizeOf = (style: Attributes) => Number.parseFloat(style["font-size"] ?? "14");

function linesOf(element: string): Line[] {
  const lines: Line[] = [];
  function visit(node: Node, outer: Attributes): void {
    if (node.type === "text") lines.at(-1)?.runs.push({ text: node.data, style: outer });
    if (!("attribs" in node)) return;
    const style = { ...outer, ...node.attribs };
    const { x, y = lines.at(-1)?.y, dy = "0" } = node.attribs;
    const shift = Number.parseFloat(dy) * (dy.endsWith("em") ? sizeOf(style) : 1);
    if (x !== undefined) lines.push({ x: Number(x), y: Number(y) + shift, runs: [] });
    for (const child of node.children) visit(child, style);
  }
  for (const node of parseDocument(element, { xmlMode: true }).children) visit(node, {});
  return lines;
}

/** A run's glyphs from x = 0, and its width. Undefined if the fonts lack one of its letters. */
async function outlineRun({ text, style }: Run): Promise<{ svg: string; width: number } | undefined> {
  const weight = style["font-weight"] === "bold" ? 700 : Number(style["font-weight"]) || 400;
  const prepared = await prepareText(text, { weight, language: "en", direction: "ltr" });
  if (!prepared && /\p{L}/u.test(text)) return undefined;
  const { glyphs, width } = shapeLine(prepared?.graphemes ?? [], "en");
  const before = /^\s/.test(text) ? SPACE : 0;
  const after = /\S\s+$/.test(text) ? SPACE : 0;
  // The layout left room for Helvetica or Times, which are narrower than Noto Sans.
  const narrowing = /times|(?<!sans-)serif/i.test(style["font-family"] ?? "") ? 0.85 : 0.95;
  const scale = sizeOf(style) / EM;
  const slant = style["font-style"] === "italic" ? " skewX(12)" : "";
  const paths = glyphs.map(
    ({ font, id, x, y }) => `<path transform="translate(${before + x} ${y})" d="${font.glyphToPath(id)}"/>`,
  );
  const rule = { underline: -0.15, "line-through": 0.25 }[style["text-decoration"] ?? ""];
  if (rule) paths.push(`<rect x="${before}" y="${rule * EM}" width="${width}" height="${0.06 * EM}"/>`);
  const transform = `scale(${scale * narrowing} ${-scale})${slant}`;
  return {
    svg: `<g fill="${style.fill ?? PALETTE.ink}" transform="${transform}">${paths.join("")}</g>`,
    width: (before + width + after) * scale * narrowing,
  };
}

/** Text that the fonts cannot show is kept, for the system's fonts to try. */
async function outlineText(element: string): Promise<string> {
  let svg = "";
  for (const { x, y, runs } of linesOf(element)) {
    let width = 0;
    let placed = "";
    for (const run of runs) {
      const outlined = await outlineRun(run);
      if (!outlined) return element;
      placed += `<g transform="translate(${width})">${outlined.svg}</g>`;
      width += outlined.width;
    }
    const { "text-anchor": anchor = "start", transform = "" } = runs[0]?.style ?? {};
    const left = x - width * ({ middle: 0.5, end: 1 }[anchor] ?? 0);
    svg += `<g transform="${transform} translate(${left} ${y})">${placed}</g>`;
  }
  return svg;
}

/** A drawing as an SVG file in its light colours. Its text is turned into outlines, as a server may have no fonts. */
export async function outlineDrawing({ content, viewBox, width, height }: Drawing): Promise<string> {
  const outlined: string[] = [];
  for (const [element] of content.matchAll(TEXT)) outlined.push(await outlineText(element));
  const scale = Math.min(DENSITY, Math.sqrt(MAX_PIXELS / (width * height)), MAX_SIDE / Math.max(width, height));
  const size = `width="${Math.ceil(width * scale)}" height="${Math.ceil(height * scale)}" viewBox="${viewBox}"`;
  const shapes = content.replace(TEXT, () => outlined.shift() ?? "");
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif">${shapes}</svg>`;
}
