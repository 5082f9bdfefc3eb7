import type { Table, Value } from "../../content/front-matter/field.js";
import { asCode, tokensOf } from "../../content/front-matter/javascript.js";

/** A token, or a pair of brackets with what it encloses. `type` is the token's label, such as `name` or `{`. */
interface Node {
  type: string;
  value: unknown;
  /** Whether it is the first on its line. */
  startsLine: boolean;
  inner: Node[];
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}", "${": "}" };
const LITERALS: Record<string, Value> = { true: true, false: false, null: null };
const UNKNOWN = asCode("");
const MAX_DEPTH = 50;

function nest(source: string): Node[] {
  const top: Node = { type: "", value: "", startsLine: true, inner: [] };
  const open = [top];
  let end = 0;
  for (const token of tokensOf(source)) {
    const { label } = token.type;
    const parent = open.at(-1) ?? top;
    const startsLine = source.slice(end, token.start).includes("\n");
    const node: Node = { type: label, value: Reflect.get(token, "value"), startsLine, inner: [] };
    end = token.end;
    if (label === CLOSERS[parent.type]) open.pop();
    else parent.inner.push(node);
    if (Object.hasOwn(CLOSERS, label)) open.push(node);
  }
  return top.inner;
}

function splitAt(
  nodes: Node[],
  starts: (node: Node, before: Node | undefined) => boolean,
  separator: string,
): Node[][] {
  const parts: Node[][] = [[]];
  for (const [at, node] of nodes.entries()) {
    if (node.type === separator || starts(node, nodes[at - 1])) parts.push([]);
    if (node.type !== separator) parts.at(-1)?.push(node);
  }
  return parts.filter((part) => part.length > 0);
}

const itemsOf = ({ inner }: Node) => splitAt(inner, () => false, ",");

/** Quartz's files have no semicolons, so a word that begins a line begins a statement unless an operator precedes it. */
const startsStatement = ({ type, startsLine }: Node, before: Node | undefined) =>
  startsLine && /^(?:name|const|var|import|export|function|if|for)$/.test(type) && !/^[=:?.]/.test(before?.type ?? "");

/** How often each name is mentioned, other than as a key or a property. */
function countUses(top: Node[]): Map<unknown, number> {
  const uses = new Map<unknown, number>();
  const lists = [top];
  for (const nodes of lists) {
    for (const [at, { type, value, inner }] of nodes.entries()) {
      if (inner.length > 0) lists.push(inner);
      const isUse = type === "name" && !/^(?:\.|const)$/.test(nodes[at - 1]?.type ?? "") && nodes[at + 1]?.type !== ":";
      if (isUse) uses.set(value, (uses.get(value) ?? 0) + 1);
    }
  }
  return uses;
}

/**
 * Reads the default export of a TypeScript file without running it. Acorn cannot parse types, so this works on its
 * tokens. A call such as `Plugin.Assets(a)` becomes `{ call: "Plugin.Assets", options: a }`, and any other code is
 * marked as in `readScript`.
 */
export function readExport(source: string): Value {
  const top = nest(source);
  const uses = countUses(top);
  const constants = new Map<unknown, Value>();

  function tableOf(node: Node, depth: number): Value {
    let table: Table = {};
    for (const item of itemsOf(node)) {
      const [key, colon, ...value] = item;
      // A spread or a computed key can replace any key before it.
      if (typeof key?.value !== "string" || key.type === "...") table = {};
      else table = { ...table, [key.value]: evaluate(colon?.type === ":" ? value : item, depth) };
    }
    return table;
  }

  function evaluate(written: Node[], above: number): Value {
    const cast = written.findIndex(({ type, value }) => type === "name" && (value === "as" || value === "satisfies"));
    const nodes = cast > 0 ? written.slice(0, cast) : written;
    const shape = nodes.map(({ type }) => type).join(" ");
    const [first, second] = nodes;
    const last = nodes.at(-1);
    const depth = above + 1;
    if (!first || !last || depth > MAX_DEPTH) return UNKNOWN;
    if (shape === "string" || (shape === "num" && typeof first.value === "number")) return first.value as Value;
    if (shape === "` template `") return String(second?.value);
    if (Object.hasOwn(LITERALS, shape)) return LITERALS[shape] ?? null;
    if (shape === "name") return constants.get(first.value) ?? UNKNOWN;
    if (shape === "[") return itemsOf(first).map((item) => evaluate(item, depth));
    if (shape === "{") return tableOf(first, depth);
    if (!/^name(?: \. name)* \($/.test(shape)) return UNKNOWN;
    const call = nodes.flatMap(({ type, value }) => (type === "name" ? String(value) : [])).join(".");
    const [options] = itemsOf(last);
    return { call, options: options ? evaluate(options, depth) : {} };
  }

  let exported: Value = UNKNOWN;
  for (const statement of splitAt(top, startsStatement, ";")) {
    const [first, second, ...rest] = statement[1]?.type === "const" ? statement.slice(1) : statement;
    if (first?.type === "export" && second?.type === "default") exported = evaluate(rest, 0);
    if (first?.type !== "const" || second?.type !== "name") continue;
    const value = evaluate(rest.slice(rest.findIndex(({ type }) => type === "=") + 1), 0);
    // Code elsewhere may change a list or an object that it mentions.
    if (typeof value !== "object" || (uses.get(second.value) ?? 0) <= 1) constants.set(second.value, value);
  }
  return exported;
}
