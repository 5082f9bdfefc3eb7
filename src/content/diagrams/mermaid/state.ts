import { label } from "./labels.js";
import {
  createBlocks,
  createIds,
  DECORATION,
  IGNORED,
  NOTE,
  type Rule,
  rewrite,
  type Translate,
} from "./statements.js";

const STATE = String.raw`(\[\*\]|[^\s:{}"]+?)(?::::[\w-]+)?`;

export const state: Translate = (statements) => {
  const idOf = createIds();
  const descriptions = new Map<string, string[]>();
  const composites = new Set<string>();
  const open = createBlocks<string>();

  function mention(name = "", description = ""): string {
    if (name === "[*]") return name;
    descriptions.set(name, [...(descriptions.get(name) ?? []), ...(description ? [label(description)] : [])]);
    return idOf(name);
  }
  const textOf = (name: string) => descriptions.get(name)?.join("<br>") || label(name);
  /** This puts a state into the open composite. Its label comes from its first declaration. */
  const declare = (name = "", description = "") => `state "-" as ${mention(name, description)}`;

  const rules: Rule[] = [
    [/^direction\s+(T[BD]|BT|LR|RL)$/, ([direction]) => `direction ${direction}`],
    NOTE,
    DECORATION,
    [/^(?:--$|class\s+(?!-)|hide empty description$)/, IGNORED],
    [
      new RegExp(String.raw`^state\s+(?:"([^"]*)"\s+as\s+)?${STATE}\s*\{$`),
      ([description, name = ""], statement) => {
        const id = mention(name, description);
        composites.add(name);
        open.open(statement, name);
        return `state "${textOf(name)}" as ${id} {`;
      },
    ],
    [/^\}$/, (_, statement) => open.close(statement) && "}"],
    [/^state\s+"([^"]*)"\s+as\s+(\S+)$/, ([description, name]) => declare(name, description)],
    [/^state\s+(\S+)(?:\s+<<(?:choice|fork|join)>>)?$/, ([name]) => declare(name)],
    [
      new RegExp(String.raw`^${STATE}\s*-->\s*${STATE}(?:\s*:(?!:)(.*))?$`),
      ([from, to, text]) => `${mention(from)} --> ${mention(to)}${text && ` : ${label(text)}`}`,
    ],
    [new RegExp(String.raw`^(?!\S*->)${STATE}(?:\s*:(?!:)(.*))?$`), ([name, text]) => declare(name, text)],
  ];
  const lines = statements.flatMap((statement) => rewrite(statement, rules));
  open.finish();
  const plain = [...descriptions.keys()].filter((name) => !composites.has(name));
  return ["stateDiagram-v2", ...plain.map((name) => `state "${textOf(name)}" as ${idOf(name)}`), ...lines];
};
