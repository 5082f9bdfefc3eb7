import type { Attributes } from "../../render/attributes.js";
import { seriesRole } from "../palette.js";
import { label } from "./labels.js";
import { type Rule, rewrite, type Translate } from "./statements.js";

const NUMBER = String.raw`\s*[-+]?\d*\.?\d+\s*`;
const TITLE = String.raw`("[^"]*"|[^"[]*?)\s*`;
const titleOf = (text = "") => text && `"${label(text)}" `;

const RULES: Rule[] = [
  [/^title\s+(.+)$/, ([text]) => `title ${titleOf(text)}`],
  [
    new RegExp(String.raw`^x-axis\s*${TITLE}\[(.+)\]$`),
    ([text, list = ""]) => `x-axis ${titleOf(text)}[${list.match(/\s*"[^"]*"\s*|[^,]+/g)?.map(category)}]`,
  ],
  [
    new RegExp(String.raw`^([xy]-axis)\s+${TITLE}(${NUMBER})-->(${NUMBER})$`),
    ([axis, text, low, high]) => `${axis} ${titleOf(text)}${Number(low)} --> ${Number(high)}`,
  ],
  [/^y-axis\s+("[^"]*"|[^"[>]+)$/, ([text]) => `y-axis ${titleOf(text)}`],
  [new RegExp(String.raw`^(bar|line)\s*\[(${NUMBER}(?:,${NUMBER})*)\]$`), ([kind, values]) => `${kind} [${values}]`],
];

/** The library splits the list at every comma, so a look-alike replaces one inside a name. */
const category = (text: string) => label(text).replaceAll(",", "\u201a");

export const chart: Translate = (statements, header) => [header, ...statements.flatMap((one) => rewrite(one, RULES))];

/** The library styles a chart with a style sheet, which is left out. Its grid of a thousand dots is too. */
export function chartAttributes({ class: classes = "" }: Attributes): Attributes | null {
  const [, part, index] = /^xychart-(\S+)(?: xychart-color-(\d+))?/.exec(classes) ?? [];
  const colour = `var(--_${seriesRole(Number(index))})`;
  if (part === "grid" || part === "line-shadow") return null;
  if (part === "bar") return { fill: colour, "fill-opacity": "0.35", stroke: colour, "stroke-width": "1.5" };
  if (part === "dot") return { fill: colour };
  return part?.endsWith("line") ? { fill: "none", stroke: colour, "stroke-width": "2.5" } : {};
}
