import type { Value } from "../../content/front-matter/field.js";
import { align, type Match } from "./align.js";

/** How one kind of list is changed. The indexes are those of the list before any change. */
export interface ListEditor {
  replace(text: string, index: number, value: Value): string;
  remove(text: string, index: number): string;
  /** An index of -1 puts the values first. */
  insertAfter(text: string, index: number, values: Value[]): string;
}

/** Changes only the items that differ. It works from the last to the first, so that earlier offsets stay valid. */
export function editList(source: string, before: Value[], after: Value[], editor: ListEditor): string {
  const identify = (item: Value) => JSON.stringify(item);
  const kept: Match[] = [[-1, -1], ...align(before.map(identify), after.map(identify))];
  let text = source;
  let [oldEnd, newEnd] = [before.length, after.length];
  for (const [i, j] of kept.toReversed()) {
    const added = after.slice(j + 1, newEnd);
    const replaced = added.splice(0, oldEnd - i - 1);
    const last = i + replaced.length;
    for (let index = oldEnd - 1; index > last; index--) text = editor.remove(text, index);
    if (added.length > 0) text = editor.insertAfter(text, last, added);
    text = replaced.reduceRight<string>((edited, value, offset) => editor.replace(edited, i + 1 + offset, value), text);
    [oldEnd, newEnd] = [i, j];
  }
  return text;
}
