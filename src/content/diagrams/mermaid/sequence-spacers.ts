import { SPACER } from "./labels.js";

type Kind = "start" | "message" | "note" | "branch" | "end";

const MESSAGE = /^(n\d+) \S+ [+-]?(n\d+):/;
const NOTE = /^Note (left of|right of|over) ([^:]+):/;

/** For each kind of line, those that it cannot follow directly. A branch is the start of a block, or an `else`. */
const NEEDS_ROW_AFTER: Partial<Record<Kind, Kind[]>> = {
  note: ["start", "branch", "end"],
  branch: ["branch"],
  end: ["note", "branch", "end"],
};

function kindOf(line: string | undefined): Kind {
  if (line === undefined) return "start";
  if (MESSAGE.test(line)) return "message";
  if (NOTE.test(line)) return "note";
  return line === "end" ? "end" : "branch";
}

/** The two participants that a line lies between. A note at only one reaches towards a neighbour. */
function spanOf(line: string, actors: string[]): string[] | undefined {
  const [, place, names] = NOTE.exec(line) ?? [];
  if (!names) return MESSAGE.exec(line)?.slice(1);
  const [first = "", ...others] = names.split(",");
  const at = actors.indexOf(first);
  const side = place === "left of" ? -1 : 1;
  return [first, others.at(-1) ?? actors[at + side] ?? actors[at - side] ?? first];
}

/**
 * The library places notes and the edges of blocks by the nearest message. Wherever that message is in another block,
 * or two edges would share it, this adds one that is not shown.
 */
export function withSpacers(lines: string[], actors: string[]): string[] {
  const spans = lines.map((line) => spanOf(line, actors));
  return lines.flatMap((line, at) => {
    const kind = kindOf(line);
    if (!NEEDS_ROW_AFTER[kind]?.includes(kindOf(lines[at - 1]))) return line;
    const before = spans.slice(0, at).findLast(Boolean);
    const after = spans.slice(at).find(Boolean);
    const [from = actors[0], to = from] = (kind === "end" ? (before ?? after) : (after ?? before)) ?? [];
    return from ? [`${from} ->> ${to}: ${SPACER}`, line] : line;
  });
}
