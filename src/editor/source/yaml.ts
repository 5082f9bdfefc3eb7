import type { Field } from "../../content/front-matter/field.js";
import { type Edit, nest } from "./edit.js";
import { indentAt, lineStarts, type Range, splice } from "./splice.js";
import { isReadAs, parseMap } from "./yaml-nodes.js";
import { editMap, waysToWrite, writePair } from "./yaml-pairs.js";

/**
 * The reader repairs YAML that no parser accepts. So only the lines of the edited key are parsed here, and a mistake
 * elsewhere neither stops the edit nor is changed by it.
 */
export function* rewriteYaml(source: string, fields: Field[], edit: Edit): Generator<string> {
  if (source.trimStart().startsWith("{")) return yield* rewriteJson(source, edit);
  const [key = "", ...rest] = edit.path;
  const starts = lineStarts(source);
  const startOf = (field: Field | undefined) => (field && starts[field.line]) ?? source.length;
  const index = fields.findLastIndex((field) => field.key === key);
  const field = fields[index];
  const style = { isDate: edit.isDate };

  if (!field) {
    if (edit.value === undefined) return;
    const indent = indentAt(source, startOf(fields[0]));
    const afterLast = withoutComments(source, { start: startOf(fields.at(-1)), end: source.length }).end;
    // What looks like a comment after the last key may be the end of its text.
    for (const at of [afterLast, source.length]) {
      for (const lines of writePair(key, nest(rest, edit.value), indent, style))
        yield splice(source, { start: at, end: at }, `${lines}\n`);
    }
    return;
  }

  const range = { start: startOf(field), end: startOf(fields[index + 1]) };
  const entry = source.slice(range.start, range.end);
  const map = parseMap(entry);
  if (map && isReadAs(map.items[0]?.value ?? null, field.value)) {
    for (const edited of editMap(entry, map, edit, style)) yield splice(source, range, edited);
  } else if (rest.length === 0) {
    const lines = withoutComments(source, range);
    if (edit.value === undefined) return yield splice(source, lines);
    const head = entry.slice(0, entry.indexOf(":") + 1);
    for (const [inline, below] of waysToWrite(edit.value, indentAt(entry, 0), style))
      yield splice(source, lines, `${head}${inline && ` ${inline}`}\n${below && `${below}\n`}`);
  }
}

function* rewriteJson(source: string, edit: Edit): Generator<string> {
  const map = parseMap(source);
  if (map) yield* editMap(source, map, edit, { isJson: true });
}

/** Hexo's JSON has no outer braces. */
export function* rewriteJsonMembers(source: string, _fields: Field[], edit: Edit): Generator<string> {
  for (const edited of rewriteJson(`{\n${source}}`, edit)) yield edited.slice(1, -1).replace(/^\n/, "");
}

/** Some lines without the comments and blank lines at their end. */
function withoutComments(source: string, { start, end }: Range): Range {
  const lines = source.slice(start, end).split(/(?<=\n)/);
  const count = lines.findLastIndex((line) => /^\s*[^\s#]/.test(line)) + 1;
  return { start, end: start + lines.slice(0, count).join("").length };
}
