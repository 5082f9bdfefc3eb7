import type { Field, Value } from "../../content/front-matter/field.js";
import { bracketEditor, insertItems, removeItem } from "./brackets.js";
import { type Edit, nest } from "./edit.js";
import { editList } from "./lists.js";
import { addLineAfter, indentAt, type Range, removeLines, splice } from "./splice.js";
import { layOutToml, type TomlPair, type TomlTable, type TomlValue } from "./toml-layout.js";
import { writeKeys, writeToml } from "./toml-values.js";

const startsWith = (keys: string[], prefix: string[]) => prefix.every((key, index) => keys[index] === key);

export function* rewriteToml(source: string, _fields: Field[], edit: Edit): Generator<string> {
  const { path, value } = edit;
  const tables = layOutToml(source);
  const pairs = tables.flatMap((table) =>
    table.pairs.map((pair) => ({ ...pair, keys: [...table.keys, ...pair.keys] })),
  );
  const holder = pairs.find(({ keys }) => startsWith(path, keys));
  if (holder && (value !== undefined || holder.keys.length < path.length))
    return yield* editValue(source, holder.value, { ...edit, path: path.slice(holder.keys.length) });

  // A table can be spread over dotted keys and several headers.
  const parts = [...tables, ...pairs].filter(({ keys }) => startsWith(keys, path));
  const cleared = parts.sort((a, b) => b.start - a.start).reduce(removeLines, source);
  if (value === undefined) return yield cleared;
  for (const isDate of new Set([edit.isDate, false]))
    yield addPair(cleared, parts.length > 0 ? layOutToml(cleared) : tables, path, writeToml(value, "", isDate));
}

/** Makes an edit whose path starts at this value. */
function* editValue(source: string, node: TomlValue, edit: Edit): Generator<string> {
  const { path, old, value } = edit;
  const sourceOf = (range: Range | undefined) => (range ? source.slice(range.start, range.end) : "");
  if (path.length > 0 && node.pairs) return yield* editInlineTable(source, node.start, node.pairs, edit);
  if (value === undefined) return;
  const { start, items } = node;
  if (items && Array.isArray(old) && Array.isArray(value)) {
    const write = (item: Value, like: number) => writeToml(item, sourceOf(items[like]), edit.isDate);
    yield editList(source, old, value, bracketEditor({ start, items }, write));
  }
  yield splice(source, node, writeToml(nest(path, value), sourceOf(node), edit.isDate));
  yield splice(source, node, writeToml(nest(path, value)));
}

function* editInlineTable(source: string, start: number, pairs: TomlPair[], edit: Edit): Generator<string> {
  const { path, value } = edit;
  const index = pairs.findIndex(({ keys }) => startsWith(path, keys));
  const pair = pairs[index];
  const brackets = { start, items: pairs };
  if (pair && value === undefined && pair.keys.length === path.length) yield removeItem(source, brackets, index);
  else if (pair) yield* editValue(source, pair.value, { ...edit, path: path.slice(pair.keys.length) });
  else if (value !== undefined) {
    for (const isDate of new Set([edit.isDate, false]))
      yield insertItems(source, brackets, pairs.length - 1, [`${writeKeys(path)} = ${writeToml(value, "", isDate)}`]);
  }
}

/** Adds a key beside its siblings, or under a new header if it has none. */
function addPair(source: string, tables: TomlTable[], path: string[], written: string): string {
  const parent = path.slice(0, -1);
  const [table] = tables.filter(({ keys }) => startsWith(parent, keys)).sort((a, b) => b.keys.length - a.keys.length);
  const keys = path.slice(table?.keys.length);
  const sibling = table?.pairs.findLast((pair) => keys.length === 1 || pair.keys[0] === keys[0]);
  const line = `${writeKeys(keys)} = ${written}`;
  if (sibling) return addLineAfter(source, sibling.end, indentAt(source, sibling.start) + line);
  if (table && keys.length === 1)
    return parent.length > 0 ? addLineAfter(source, table.end, line) : `${line}\n${source}`;
  const gap = source === "" || source.endsWith("\n\n") ? "" : "\n";
  return `${source}${gap}[${writeKeys(parent)}]\n${writeKeys(path.slice(-1))} = ${written}\n`;
}
