import { type Statement, unreadable } from "./statements.js";

export interface NodeUse {
  name: string;
  text?: string;
  /** The brackets to write around its label. */
  shape?: Brackets;
  className?: string;
}

export interface Link {
  /** As the library writes it, or empty for an invisible link. */
  arrow: string;
  text: string;
}

type Brackets = [open: string, close: string];

export const RECTANGLE: Brackets = ["[", "]"];
/** Each shape's brackets, longest first, and its names in `@{ shape: … }`. Any other shape is drawn as a rectangle. */
const SHAPES: [...Brackets, names: string][] = [
  ["(((", ")))", "dbl-circ double-circle"],
  ["([", "])", "stadium pill terminal"],
  ["((", "))", "circle circ"],
  ["[[", "]]", "subproc subprocess subroutine fr-rect"],
  ["[(", ")]", "cyl cylinder db database"],
  ["[/", "\\]", "trap-b trapezoid priority"],
  ["[\\", "/]", "trap-t inv-trapezoid manual"],
  ["{{", "}}", "hex hexagon prepare"],
  ["[/", "/]", ""],
  ["[\\", "\\]", ""],
  [">", "]", "odd"],
  ["[", "]", "rect"],
  ["(", ")", "rounded event"],
  ["{", "}", "diam diamond decision question"],
];

const quoted = (signs: string) => signs.replace(/./g, "\\$&");
const SHAPE_PATTERNS = SHAPES.map(([open, close, names]) => ({
  pattern: new RegExp(`^ ?${quoted(open)}(\\s*"[^"]*"\\s*|[^\\]${quoted(close.at(-1) ?? "")}]*?)${quoted(close)}`),
  shape: names ? ([open, close] as Brackets) : RECTANGLE,
}));

const NAME = /^(?:[\p{L}\p{N}\p{M}\p{So}_$#!?'+*/\\]|[-.](?![-.>]))+/u;
const PROPERTIES = /^@\{((?:"[^"]*"|[^"}])*)\}/;
const PLAIN_LINK = /^(?:\w+@)?([<ox]?)(-{2,}[>ox]|-{3,}|={2,}[>ox]|={3,}|-\.+-[>ox]?|~{3,})(?:\s*\|("[^"]*"|[^|]*)\|)?/;
const LINK_AROUND_TEXT =
  /^(?:\w+@)?([<ox]?)(?:--|==|-\.)\s*("[^"]*"|.+?)\s*(-{2,}[>ox]|-{3,}|={2,}[>ox]|={3,}|\.+-[>ox]?)/s;

/** Circles and crosses at the ends are drawn as arrowheads. */
function arrowOf(start: string, line: string): string {
  if (line.startsWith("~")) return "";
  const [headed, plain] = line.includes(".") ? ["-.->", "-.-"] : line.includes("=") ? ["==>", "==="] : ["-->", "---"];
  return /[>ox]$/.test(line) ? (start && "<") + headed : plain;
}

/** Reads `A & B --> C -- text --> D` as groups of nodes, with one link between each group and the next. */
export function readChain(statement: Statement): { groups: NodeUse[][]; links: Link[] } {
  let rest = statement.text;
  function take(pattern: RegExp): string[] | undefined {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match ? [...match] : undefined;
  }

  function readLabel(): Pick<NodeUse, "text" | "shape"> {
    for (const { pattern, shape } of SHAPE_PATTERNS) {
      const text = take(pattern)?.[1];
      if (text !== undefined) return { text, shape };
    }
    const properties = take(PROPERTIES)?.[1] ?? "";
    if (/\b(?:img|icon)\s*:/.test(properties)) throw unreadable(statement);
    const name = /\bshape\s*:\s*"?([\w-]+)/.exec(properties)?.[1];
    const [open, close] = SHAPES.find(([, , names]) => name && names.split(" ").includes(name)) ?? RECTANGLE;
    const text = /\blabel\s*:\s*(?:'([^']*)'|("[^"]*"|[^,\n]*))/.exec(properties)?.slice(1).join("");
    return { text, shape: name ? [open, close] : undefined };
  }

  function readGroup(): NodeUse[] {
    const group: NodeUse[] = [];
    do {
      take(/^\s+/);
      const name = take(NAME)?.[0];
      if (!name) throw unreadable(statement);
      group.push({ name, ...readLabel(), className: take(/^:::(\w+(?:-\w+)*)/)?.[1] });
      take(/^\s+/);
    } while (take(/^&/));
    return group;
  }

  function readLink(): Link {
    const plain = take(PLAIN_LINK);
    if (plain) return { arrow: arrowOf(plain[1] ?? "", plain[2] ?? ""), text: plain[3] ?? "" };
    const [, start = "", text = "", line] = take(LINK_AROUND_TEXT) ?? [];
    if (!line) throw unreadable(statement);
    return { arrow: arrowOf(start, line), text };
  }

  const groups = [readGroup()];
  const links: Link[] = [];
  while (rest) {
    links.push(readLink());
    groups.push(readGroup());
  }
  return { groups, links };
}
