import type { Value } from "../../content/front-matter/field.js";
import type { ListEditor } from "./lists.js";
import { addLineAfter, indentAt, insertAt, lineStart, matchAt, type Range, removeLines, splice } from "./splice.js";

/** Items with commas between them, in square or curly brackets. YAML, JSON and TOML lay these out alike. */
export interface Brackets {
  /** The offset of the opening bracket. */
  start: number;
  items: Range[];
}

/** The offset of the comma after an item, which may come after comments. */
function commaAfter(text: string, item: Range): number | undefined {
  const at = item.end + matchAt(/(?:\s|#[^\n]*)*/y, text, item.end).length;
  return text[at] === "," ? at : undefined;
}

const hasOwnLines = (text: string, { start, end }: Range) =>
  text.slice(lineStart(text, start), start).trim() === "" &&
  matchAt(/[ \t]*(?:,[ \t]*)?(?:#[^\n]*)?\n(?![ \t]*,)/y, text, end) !== "";

/** Adds items after the one at `index`, or first for -1, laid out like their neighbour. */
export function insertItems(text: string, { start, items }: Brackets, index: number, written: string[]): string {
  const neighbour = items[Math.max(index, 0)];
  if (!neighbour) return insertAt(text, start + 1, written.join(", "));
  const isAlone = hasOwnLines(text, neighbour);
  const indent = indentAt(text, neighbour.start);
  const [first, second] = items;
  const isTight = first && second && first.end + 1 === second.start;
  const separator = isAlone ? `,\n${indent}` : isTight ? "," : ", ";
  const joined = written.join(separator);
  if (index === -1) return insertAt(text, neighbour.start, joined + separator);
  if (!isAlone) return insertAt(text, neighbour.end, separator + joined);
  if (commaAfter(text, neighbour) !== undefined) return addLineAfter(text, neighbour.end, `${indent}${joined},`);
  return insertAt(addLineAfter(text, neighbour.end, indent + joined), neighbour.end, ",");
}

export function removeItem(text: string, { items }: Brackets, index: number): string {
  const [previous, item] = [items[index - 1], items[index]];
  if (!item) return text;
  const comma = commaAfter(text, item);
  // JSON allows no comma after the last item.
  const spare = comma === undefined && previous ? commaAfter(text, previous) : undefined;
  const without = hasOwnLines(text, item) ? removeLines(text, item) : removeInLine(text, item, comma);
  return spare === undefined ? without : splice(without, { start: spare, end: spare + 1 });
}

function removeInLine(text: string, item: Range, comma: number | undefined): string {
  const following = matchAt(/[ \t]*,[ \t]*(?=[^\s#])/y, text, item.end);
  if (following) return splice(text, { start: item.start, end: item.end + following.length });
  const rest = comma === undefined ? text : splice(text, { start: comma, end: comma + 1 });
  const before = text.slice(lineStart(text, item.start), item.start);
  const blanks = before.trim() === "" ? 0 : before.length - before.trimEnd().length;
  return splice(rest, { start: item.start - blanks, end: item.end });
}

/** `write` gets the index of the item whose style the new one should follow. */
export function bracketEditor(list: Brackets, write: (value: Value, like: number) => string): ListEditor {
  return {
    remove: (text, index) => removeItem(text, list, index),
    replace(text, index, value) {
      const item = list.items[index];
      return item ? splice(text, item, write(value, index)) : text;
    },
    insertAfter(text, index, values) {
      const written = values.map((value) => write(value, Math.max(index, 0)));
      return insertItems(text, list, index, written);
    },
  };
}
