import { renderMermaidSVG } from "beautiful-mermaid";
import { shorten } from "../../../support/text.js";
import { ContentError } from "../../problems.js";
import type { Attributes } from "../../render/attributes.js";
import type { Outcome } from "../diagram.js";
import { PALETTE, type Role } from "../palette.js";
import { cleanSvg } from "../svg.js";
import { chart, chartAttributes } from "./chart.js";
import { classes } from "./classes.js";
import { entities } from "./entities.js";
import { flowchart } from "./flowchart.js";
import { reframe } from "./frame.js";
import { withRoomForTitles } from "./group-titles.js";
import { restoreSigns, SPACER, unquoted } from "./labels.js";
import { sequence } from "./sequence.js";
import { readSource, statementsOf } from "./source.js";
import { state } from "./state.js";
import { type Translate, unreadable } from "./statements.js";

/** Each kind's first statement. */
const KINDS: [header: RegExp, translate: Translate][] = [
  [/^(?:graph|flowchart(?:-elk)?)(?:\s+(?:T[BD]|BT|LR|RL|[<>^v]))?$/, flowchart],
  [/^sequenceDiagram$/, sequence],
  [/^stateDiagram(?:-v2)?$/, state],
  [/^classDiagram(?:-v2)?$/, classes],
  [/^erDiagram$/, entities],
  [/^xychart(?:-beta)?(?:\s+(?:horizontal|vertical))?$/, chart],
];
const DRAWN = "Inkhook draws Mermaid's flowchart, sequence, state, class, ER and XY diagrams";

/** The library's colours, by the name of their variable. Its paler texts have too little contrast, so all text is ink. */
const ROLES: [variable: RegExp, role: Role][] = [
  [/^_(?:text|arrow)/, "ink"],
  [/^_(?:line|node-stroke)$/, "line"],
  [/^_(?:inner-stroke|key-badge)$/, "faint"],
  [/^_(?:node-fill|group-hdr)$/, "tint"],
  [/^(?:bg|_group-fill)$/, "paper"],
];

function roleOf(colour: string): Role | undefined {
  const name = /^var\(--([\w-]+)\)$/.exec(colour)?.[1] ?? "";
  return Object.hasOwn(PALETTE, name.slice(1)) ? (name.slice(1) as Role) : ROLES.find(([one]) => one.test(name))?.[1];
}

/** Corrections to the library's arrowheads. */
function markerAttributes({ id = "" }: Attributes): Attributes {
  // Its shape points backwards already, so it must not be turned too.
  if (id.startsWith("arrowhead-start")) return { orient: "auto" };
  // A diamond must end where its line does, or the class's box covers it.
  return /^cls-(?:composition|aggregation)$/.test(id) ? { refX: "12" } : {};
}

function adapt(tag: string, attributes: Attributes): Attributes | null {
  const ofChart = chartAttributes(attributes);
  if (!ofChart || attributes["data-label"]?.startsWith(SPACER)) return null;
  if (tag === "marker") return { ...attributes, ...markerAttributes(attributes) };
  return { ...attributes, ...ofChart, ...(attributes.class === "mono" && { "font-family": "monospace" }) };
}

/** The library writes this in English into an entity that has none. */
const restoreText = (text: string) => (text === "(no attributes)" ? "" : restoreSigns(text));

export function drawMermaid(source: string): Outcome {
  const { kind, body, title, description } = readSource(source);
  const translate = KINDS.find(([header]) => header.test(kind))?.[1];
  const [header = { text: kind, line: 1 }, ...statements] = statementsOf(body, translate === flowchart);
  if (!translate)
    throw new ContentError(`${DRAWN}, but not "${shorten(kind, 40)}"; use a picture in its place`, header.line);
  if (!KINDS.some(([pattern]) => pattern.test(header.text))) throw unreadable(header);

  const titled = translate === sequence ? statements.find(({ text }) => /^title[\s:]/.test(text)) : undefined;
  const lines = translate(
    statements.filter((statement) => statement !== titled),
    header.text,
  );
  if (lines.length === 1) throw new ContentError("it has nothing to draw", header.line);
  // These kinds ignore the option, and keep a padding of 40.
  const margin = translate === classes || translate === entities ? 30 : 0;
  const render = (given: string[]) => renderMermaidSVG(given.join("\n"), { padding: 8 });
  const svg = reframe(withRoomForTitles(lines, render), margin);
  const drawing = cleanSvg(svg, { scale: translate === chart ? 0.9 : 1.2, roleOf, adapt, restoreText });
  return { drawing: { ...drawing, description, title: titled ? unquoted(titled.text.slice(6)) : title } };
}
