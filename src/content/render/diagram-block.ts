import type { Token } from "markdown-it";
import { escapeHtml, shorten } from "../../support/text.js";
import { diagramKey, diagramLanguage } from "../diagrams/diagram.js";
import { warning } from "../problems.js";
import { SWITCH_TO_0_3 } from "../rules-version.js";
import { type CodeOptions, codeBlock } from "./code-block.js";
import type { Collector } from "./collector.js";
import { marker } from "./markers.js";

const HELD = `this diagram is shown as code, because an upgrade changes no published page; to draw diagrams, ${SWITCH_TO_0_3}`;
const ALT = /(?:^|[\s,{])(?:fig-)?alt\s*=\s*(?:"([^"]*)"|'([^']*)')/;
/** A fence's option that adds the diagram's text, folded. It is for a diagram that another program used to draw. */
export const WITH_SOURCE = "with-source";
const MAX_ALT_LENGTH = 500;
/** A wider diagram may reach past the text, as a wide picture does. */
const TEXT_WIDTH = 700;

/** The HTML for a fence that holds a diagram. Undefined if the fence is to be shown as code. */
export function diagramBlock(
  { map, info }: Token,
  source: string,
  { language: name, title, attributes = "" }: CodeOptions,
  { collector, rich }: { collector: Collector; rich: boolean },
): string | undefined {
  const language = diagramLanguage(name);
  if (!language) return undefined;
  const fenceLine = (map?.[0] ?? 0) + 1;
  if (!rich) {
    if (!collector.findings.some(({ message }) => message === HELD)) collector.findings.push(warning(fenceLine, HELD));
    return undefined;
  }

  const { drawing, problem } = collector.outcomeOf?.({ language, source }) ?? {};
  if (problem) {
    const result = drawing ? "may be incomplete" : "is shown as code";
    collector.findings.push(warning(fenceLine + problem.line, `this diagram ${result}: ${problem.message}`));
  }
  if (!drawing) return undefined;

  const caption = title ?? drawing.title;
  const labels = [...new Set(drawing.labels)].join(", ");
  const ownAlt = ALT.exec(info)?.slice(1).join("") || drawing.description;
  collector.text.add(` ${caption ?? ""} ${labels} `, false);
  const alt = ownAlt || shorten(labels, MAX_ALT_LENGTH) || caption || name;
  // The text is encoded, so that nothing that searches stored HTML can take it for markup.
  const slot = marker("diagram", `${diagramKey({ language, source })} ${Buffer.from(alt).toString("base64url")}`);
  const ofFigure = attributes || (drawing.width > TEXT_WIDTH ? ' class="overhang"' : "");
  const figure = `<figure${ofFigure}>${slot}${caption ? `<figcaption>${escapeHtml(caption)}</figcaption>` : ""}</figure>\n`;
  if (!info.endsWith(` ${WITH_SOURCE}`)) return figure;
  return `${figure}<details><summary>${escapeHtml(name)}</summary>${codeBlock(source, { language: "" })}</details>\n`;
}
