import { isCollection, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap, type YAMLSeq } from "yaml";
import { isTable, type Value } from "../../content/front-matter/field.js";
import { bracketEditor, insertItems, removeItem } from "./brackets.js";
import { type Edit, nest } from "./edit.js";
import { editList, type ListEditor } from "./lists.js";
import { addLineAfter, indentAt, insertAt, lineEnd, lineStart, matchAt, removeLines, splice } from "./splice.js";
import { keyOf, type ParsedPair, quotingOf, rangeOf, rangeOfPair } from "./yaml-nodes.js";
import { type Style, writeBlock, writeBlockScalar, writeInline, writeKey } from "./yaml-values.js";

/** The versions of a valid YAML source with an edit made inside one of its maps. */
export function* editMap(source: string, map: YAMLMap.Parsed, edit: Edit, outer: Style): Generator<string> {
  const [key = "", ...rest] = edit.path;
  const style = { ...outer, inBrackets: Boolean(map.flow) };
  const index = map.items.findIndex((pair) => keyOf(pair) === key);
  const pair = map.items[index];
  const brackets = { start: map.range[0], items: map.items.map((item) => rangeOfPair(source, item)) };

  if (pair && rest.length > 0 && isMap(pair.value)) {
    // A block map cannot be empty.
    if (edit.value === undefined && rest.length === 1 && pair.value.items.length === 1 && !pair.value.flow)
      yield* replaceValue(source, pair, {}, style);
    else yield* editMap(source, pair.value, { ...edit, path: rest }, style);
  } else if (edit.value === undefined) {
    if (pair) yield map.flow ? removeItem(source, brackets, index) : removeLines(source, rangeOfPair(source, pair));
  } else if (pair) {
    const { old, value } = edit;
    const list = rest.length === 0 && isSeq(pair.value) ? pair.value : undefined;
    if (list && Array.isArray(old) && Array.isArray(value) && (list.flow || value.length > 0))
      yield editList(source, old, value, listEditor(source, list, style));
    yield* replaceValue(source, pair, nest(rest, value), style);
  } else if (map.flow) {
    const written = `${writeKey(key, style)}: ${writeInline(nest(rest, edit.value), style)}`;
    yield insertItems(source, brackets, map.items.length - 1, [written]);
  } else {
    const { start, end } = rangeOf(source, map);
    for (const lines of writePair(key, nest(rest, edit.value), indentAt(source, start), style))
      yield addLineAfter(source, end, lines);
  }
}

/** The ways to write a new key of a block map. */
export function writePair(key: string, value: Value, indent: string, style: Style): string[] {
  return waysToWrite(value, indent, style).map(
    ([inline, below]) => `${indent}${writeKey(key, style)}:${inline && ` ${inline}`}${below && `\n${below}`}`,
  );
}

/** Each way is the part on the key's line, and the lines below it. */
export function waysToWrite(value: Value, indent: string, style: Style): [inline: string, below: string][] {
  const block = style.inBrackets ? undefined : writeBlock(value, indent);
  const inline: [string, string] = [writeInline(value, style), ""];
  if (block) return isTable(value) ? [["", block]] : [inline, ["", block]];
  return [inline, [writeInline(value, { ...style, quoting: "QUOTE_DOUBLE" }), ""]];
}

function* replaceValue(source: string, pair: ParsedPair, value: Value, style: Style): Generator<string> {
  const { key, value: node } = pair;
  const colon = matchAt(/\s*:/y, source, key.range[1]);
  if (!node || !colon) return;
  const afterColon = key.range[1] + colon.length;
  const { start, end } = rangeOf(source, node);
  const indent = indentAt(source, key.range[0]);
  const quoting = quotingOf(node);
  const isBlockScalar = quoting === "BLOCK_FOLDED" || quoting === "BLOCK_LITERAL";
  const isBlock = isBlockScalar || (isCollection(node) && !node.flow);

  const ways = waysToWrite(value, indent, { ...style, quoting });
  if (isBlockScalar && typeof value === "string") {
    const inner = /\n( +)\S/.exec(source.slice(start, end))?.[1] ?? `${indent}  `;
    const kept = writeBlockScalar(value, quoting === "BLOCK_FOLDED", inner);
    if (kept) ways.unshift(kept);
  }
  for (const [inline, below] of ways) {
    if (!isBlock && !below && !node.tag && start < end) {
      yield splice(source, { start, end }, inline);
      continue;
    }
    // The comment after a block is on its key's line, and the comment after any other value is on its last line.
    const head = source.slice(afterColon, lineEnd(source, afterColon));
    const last = isBlock ? lineEnd(source, end) : start < end ? end : afterColon;
    const comment = isBlock ? (/(?<!\s)\s+#.*/.exec(head)?.[0] ?? "") : matchAt(/[ \t]+#[^\n]*/y, source, last);
    const written = `${inline && ` ${inline}`}${comment}${below && `\n${below}`}`;
    yield splice(source, { start: afterColon, end: style.inBrackets ? end : lineEnd(source, last) }, written);
  }
}

function listEditor(source: string, list: YAMLSeq.Parsed, style: Style): ListEditor {
  const nodes: ParsedNode[] = list.items;
  const items = nodes.map((node) => rangeOf(source, node));
  const write = (value: Value, like: number) =>
    writeInline(value, { ...style, inBrackets: Boolean(list.flow), quoting: quotingOf(nodes[like]) });
  if (list.srcToken?.type !== "block-seq") return bracketEditor({ start: list.range[0], items }, write);

  const dashes = list.srcToken.items.flatMap(({ start }) => start.find(({ type }) => type === "seq-item-ind") ?? []);
  const placeOf = (index: number) => ({ dash: dashes[index]?.offset ?? 0, start: 0, end: 0, ...items[index] });
  return {
    remove(text, index) {
      const { dash, end } = placeOf(index);
      return removeLines(text, { start: dash, end });
    },
    replace(text, index, value) {
      const { dash, start, end } = placeOf(index);
      const node = nodes[index];
      if (start < end && isScalar(node) && !node.tag) return splice(text, { start, end }, write(value, index));
      return splice(text, { start: dash + 1, end: start < end ? end : dash + 1 }, ` ${write(value, index)}`);
    },
    insertAfter(text, index, values) {
      const like = Math.max(index, 0);
      const { dash, end } = placeOf(like);
      const prefix = indentAt(text, dash) + (matchAt(/- +(?=[^\s#])/y, text, dash) || "- ");
      const lines = values.map((value) => prefix + write(value, like)).join("\n");
      return index === -1 ? insertAt(text, lineStart(text, dash), `${lines}\n`) : addLineAfter(text, end, lines);
    },
  };
}
