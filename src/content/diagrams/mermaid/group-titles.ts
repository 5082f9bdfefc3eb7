import { widthOf } from "./frame.js";
import { SPACER } from "./labels.js";

const GROUP =
  /<g class="subgraph" data-id="(\w+)"[^>]*>\s*<rect [^>]*? width="([\d.]+)"[^>]*>\s*<rect [^>]*>\s*<text [^>]*>(.*?)<\/text>/g;
const OPENING = /^subgraph (\w+) |^state ".*" as (\w+) \{$/;
/** The library's sizes, in pixels. */
const TITLE_SIZE = 12;
const TITLE_INDENT = 12;
const LETTER_WIDTH = 7;
const AROUND_NODE = 60;

/** The groups that are narrower than their titles. */
const narrowGroups = (svg: string) =>
  [...svg.matchAll(GROUP)]
    .map(([, id = "", width, title = ""]) => ({
      id,
      width: Number(width),
      needed: TITLE_INDENT + TITLE_SIZE * Math.max(...title.split(/(?=<tspan x=)/).map(widthOf)),
    }))
    .filter(({ width, needed }) => needed > width);

/** The library sizes a subgraph or a composite state by its nodes alone, so a hidden node widens it for its title. */
export function withRoomForTitles(lines: string[], render: (lines: string[]) => string): string {
  const spacers = new Map<string, number>();
  function withSpacer(line: string): string[] {
    const [, subgraph, state] = OPENING.exec(line) ?? [];
    const width = spacers.get(subgraph ?? state ?? "");
    if (width === undefined) return [line];
    const text = SPACER + "n".repeat(Math.max(0, Math.ceil(width / LETTER_WIDTH)));
    return [line, subgraph ? `${subgraph}_room[${text}]` : `state "${text}" as ${state}_room`];
  }

  let svg = render(lines);
  // Beside the other nodes, it need only make up the difference. Above or below them, it needs the whole width.
  for (const isBeside of [true, false]) {
    const narrow = narrowGroups(svg);
    if (narrow.length === 0) break;
    for (const { id, width, needed } of narrow) spacers.set(id, needed - AROUND_NODE - (isBeside ? width : 0));
    svg = render(lines.flatMap(withSpacer));
  }
  return svg;
}
