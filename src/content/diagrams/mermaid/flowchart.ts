import { type NodeUse, RECTANGLE, readChain } from "./flowchart-syntax.js";
import { label } from "./labels.js";
import { createBlocks, createIds, IGNORED, type Rule, rewrite, type Statement, type Translate } from "./statements.js";

interface Subgraph {
  name: string;
  title: string;
  mentions: Set<string>;
  direction?: string;
}

const DIRECTIONS: Record<string, string> = { ">": "LR", "<": "RL", "^": "BT", v: "TD" };
const namesIn = (list: string) => list.split(/\s*,\s*/);

export const flowchart: Translate = (statements, header) => {
  const idOf = createIds();
  const nodes = new Map<string, Pick<NodeUse, "text" | "shape">>();
  const subgraphs = new Map<string, Subgraph>();
  /** As in Mermaid, a node belongs to the first subgraph that ends after mentioning it. */
  const parents = new Map<string, Subgraph>();
  const open = createBlocks<Subgraph>();
  const classStyles = new Map<string, string[]>();
  const classes: [node: string, className: string][] = [];
  const ownStyles: [node: string, style: string][] = [];
  const linkNames = new Set<string>();
  /** For each link, its number among the visible ones. */
  const linkNumbers: (number | undefined)[] = [];
  let visibleLinks = 0;

  function mention({ name, text, shape, className }: NodeUse): void {
    const known = nodes.get(name);
    nodes.set(name, { text: text ?? known?.text, shape: shape ?? known?.shape });
    open.innermost()?.mentions.add(name);
    if (className) classes.push([name, className]);
  }

  function chain(statement: Statement): string[] {
    if (linkNames.has(/^(\w+)@\{/.exec(statement.text)?.[1] ?? "")) return [];
    for (const [, name = ""] of statement.text.matchAll(/\s(\w+)@[-=~<]/g)) linkNames.add(name);
    const { groups, links } = readChain(statement);
    for (const node of groups.flat()) mention(node);
    return links.flatMap(({ arrow, text }, at) => {
      const pairs = (groups[at] ?? []).flatMap((from) => (groups[at + 1] ?? []).map((to) => ({ from, to })));
      linkNumbers.push(...pairs.map(() => (arrow ? visibleLinks++ : undefined)));
      const written = arrow + (text.trim() && `|${label(text)}|`);
      return arrow ? pairs.map(({ from, to }) => `${idOf(from.name)} ${written} ${idOf(to.name)}`) : [];
    });
  }

  function openSubgraph([name = "", title = ""]: string[], statement: Statement): string[] {
    const subgraph = { name: name || `subgraph ${statement.line}`, title: title || name, mentions: new Set<string>() };
    open.innermost()?.mentions.add(subgraph.name);
    open.open(statement, subgraph);
    subgraphs.set(subgraph.name, subgraph);
    return [];
  }

  function closeSubgraph(_: string[], statement: Statement): string[] {
    const subgraph = open.close(statement);
    const encloses = (name: string, inner?: Subgraph): boolean =>
      inner !== undefined && (inner.name === name || encloses(name, parents.get(inner.name)));
    for (const name of subgraph.mentions)
      if (!parents.has(name) && !encloses(name, subgraph)) parents.set(name, subgraph);
    return [];
  }

  /** A rule that only takes note of something. */
  const noting = (pattern: RegExp, note: (groups: string[]) => unknown): Rule => [
    pattern,
    (groups) => {
      note(groups);
      return [];
    },
  ];

  const rules: Rule[] = [
    [/^subgraph\s+([^["]+?)\s*\[(.*)\]$/s, openSubgraph],
    [/^subgraph(?:\s+(.*))?$/s, openSubgraph],
    [/^end$/, closeSubgraph],
    noting(/^direction\s+(T[BD]|BT|LR|RL)$/, ([direction]) => Object.assign(open.innermost() ?? {}, { direction })),
    noting(/^classDef\s+([\w,-]+)\s+(.+)/, ([names = "", style = ""]) => {
      for (const name of namesIn(names)) classStyles.set(name, [...(classStyles.get(name) ?? []), style]);
    }),
    noting(/^class\s+(.+?)\s+([\w-]+)$/, ([names = "", className = ""]) => {
      for (const name of namesIn(names)) classes.push([name, className]);
    }),
    noting(/^style\s+(\S+)\s+(.+:.+)/, ([name = "", style = ""]) => ownStyles.push([name, style])),
    [
      /^linkStyle\s+(default|[\d,\s]+)\s(.+)/,
      ([list = "", style = ""]) => {
        const numbers = list === "default" ? [list] : namesIn(list).flatMap((at) => linkNumbers[Number(at)] ?? []);
        return numbers.map((number) => `linkStyle ${number} ${cleanStyle(style)}`);
      },
    ],
    [/^click\s+\S+\s+[\w"]/, IGNORED],
    [/^/, (_, statement) => chain(statement)],
  ];
  const links = statements.flatMap((statement) => rewrite(statement, rules));
  open.finish();

  const plainNodes = [...nodes].filter(([name]) => !subgraphs.has(name));
  const declare = ([name, { text = name, shape = RECTANGLE }]: (typeof plainNodes)[number]) =>
    idOf(name) + shape.join(padded(text));
  const membersOf = (parent?: Subgraph): string[] => [
    ...plainNodes.filter(([name]) => parents.get(name) === parent).map(declare),
    ...[...subgraphs.values()]
      .filter(({ name }) => parents.get(name) === parent)
      .flatMap((inner) => [
        `subgraph ${idOf(inner.name)} [${label(inner.title)}]`,
        ...(inner.direction ? [`direction ${inner.direction}`] : []),
        ...membersOf(inner),
        "end",
      ]),
  ];
  const styles = [...plainNodes.map(([name]) => [name, "default"] as const), ...classes]
    .flatMap(([name, className]) => (classStyles.get(className) ?? []).map((style) => [name, style] as const))
    .concat(ownStyles)
    .map(([name, style]) => `style ${idOf(name)} ${cleanStyle(style)}`);
  const direction = header.split(/\s+/)[1] ?? "TD";
  return [`graph ${DIRECTIONS[direction] ?? direction}`, ...membersOf(), ...links, ...styles];
};

/** A slash at the start of a label would be read as a part of its brackets. */
const padded = (text: string) => label(text).replace(/^\//, "\u200b/");

/** The library splits a style at every comma, so `rgb(1, 2, 3)` is rewritten without them. */
const cleanStyle = (style: string) =>
  style.replace(/\s*!important/g, "").replace(/rgba?\(([\d\s,.]+)\)/g, (_, list: string) => {
    const bytes = namesIn(list).map((value, at) => Math.round(Number(value) * (at === 3 ? 255 : 1)));
    return `#${Buffer.from(bytes).toString("hex")}`;
  });
