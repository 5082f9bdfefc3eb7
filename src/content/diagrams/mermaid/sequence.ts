import { label } from "./labels.js";
import { withSpacers } from "./sequence-spacers.js";
import { createBlocks, createIds, IGNORED, type Rule, rewrite, type Translate, unreadable } from "./statements.js";

const MESSAGE = /^([^:<>]+?)\s*(--?(?:>>|>|x|\)))\s*([+-]?)([^:<>]+):(.*)$/;

/** The library leaves room for one line in a message or a note. */
const oneLine = (text: string) => label(text).replace(/<br\s*\/?>/gi, " ");

export const sequence: Translate = (statements) => {
  const idOf = createIds();
  const actors = new Map<string, string>();
  /** Whether each open block is drawn. `rect` and `box` only colour the background. */
  const open = createBlocks<boolean>();
  const lines: string[] = [];
  let numbering: { next: number; step: number } | undefined;
  let lastMessage: { at: number; from: string; to: string } | undefined;

  function actor(name: string): string {
    if (!actors.has(name)) actors.set(name, `participant ${idOf(name)} as ${label(name)}`);
    return idOf(name);
  }

  function message([from = "", arrow, mark, to = "", text = ""]: string[]): string {
    const number = numbering ? `${numbering.next}. ` : "";
    if (numbering) numbering.next += numbering.step;
    lastMessage = { at: lines.length, from, to };
    return `${actor(from)} ${arrow} ${mark}${actor(to)}: ${number}${oneLine(text)}`;
  }

  function note([place, names = "", text = ""]: string[]): string {
    const ids = names.split(",").map((name) => actor(name.trim()));
    return `Note ${place} ${ids.join(",")}: ${oneLine(text)}`;
  }

  /** The library knows activation only as a sign on a message. */
  function activation([prefix, name]: string[]): string[] {
    if (lastMessage && name === (prefix ? lastMessage.from : lastMessage.to))
      lines[lastMessage.at] = lines[lastMessage.at]?.replace(/^(\S+ \S+ )(?=n)/, `$1${prefix ? "-" : "+"}`) ?? "";
    return [];
  }

  const rules: Rule[] = [
    [
      /^(?:create\s+)?(participant|actor)\s+(.+?)(?:@\{.*\})?(?:\s+as\s+(.+))?$/i,
      ([kind = "", name = "", alias]) => {
        actors.set(name, `${kind.toLowerCase()} ${idOf(name)} as ${label(alias || name)}`);
        return [];
      },
    ],
    [/^note\s+(left of|right of|over)\s+([^:]+):(.*)$/i, note],
    [
      /^(loop|alt|opt|par|critical|break|rect|box)(?:\s+(?!-+[>x)])(.*))?$/,
      ([kind, text = ""], statement) => {
        open.open(statement, kind !== "rect" && kind !== "box");
        return open.innermost() ? `${kind} ${text && label(text)}` : [];
      },
    ],
    [
      /^(?:else|and|option)(?:\s+(.*))?$/,
      ([text = ""], statement) => {
        if (!open.innermost()) throw unreadable(statement);
        return `else ${text && label(text)}`;
      },
    ],
    [/^end$/, (_, statement) => (open.close(statement) ? "end" : [])],
    [/^(de)?activate\s+(.+)$/, activation],
    [
      /^autonumber(?:\s+(off|[\d.]+))?(?:\s+([\d.]+))?$/,
      ([first, step]) => {
        numbering = first === "off" ? undefined : { next: Number(first || 1), step: Number(step || 1) };
        return [];
      },
    ],
    [/^(?:destroy|links?)\s+(?!-)/, IGNORED],
    [MESSAGE, message],
  ];
  for (const statement of statements) lines.push(...rewrite(statement, rules));
  open.finish();
  return ["sequenceDiagram", ...actors.values(), ...withSpacers(lines, [...actors.keys()].map(idOf))];
};
