import { Parser } from "htmlparser2";
import { escapeHtml } from "../support/text.js";
import { withoutControls } from "./text.js";

export interface XmlRecord {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: XmlRecord[];
  /** The element's position in its parent's text. */
  offset: number;
}

export const childOf = (record: XmlRecord | undefined, name: string): XmlRecord | undefined =>
  record?.children.find((child) => child.name === name);

export const childrenOf = (record: XmlRecord, name: string): XmlRecord[] =>
  record.children.filter((child) => child.name === name);

const VOID = /^(?:br|hr|img|input|source|track|embed|param|wbr|col)$/i;

/** Unescaped HTML in a field was parsed as elements, so it is serialised again. */
function contentOf({ text, children }: XmlRecord): string {
  const parts = children.map((child, at) => {
    const attributes = Object.entries(child.attributes).map(([name, value]) => ` ${name}="${escapeHtml(value)}"`);
    const inner = contentOf(child) + (VOID.test(child.name) ? "" : `</${child.name}>`);
    return `<${child.name}${attributes.join("")}>${inner}${text.slice(child.offset, children[at + 1]?.offset)}`;
  });
  return text.slice(0, children[0]?.offset) + parts.join("");
}

export function textOf(record: XmlRecord | undefined, name: string): string {
  const child = childOf(record, name);
  return child ? contentOf(child).trim() : "";
}

/**
 * Yields each child of `parent` as a small tree, one at a time, tolerating malformed XML. If the file ends inside
 * `parent`, the unfinished record is dropped and `onCut` is called.
 */
export async function* xmlRecords(chunks: AsyncIterable<string>, parent: string, onCut: () => void) {
  const open: XmlRecord[] = [];
  const done: XmlRecord[] = [];
  let isInside = false;
  const closeTo = (depth: number) => done.push(...open.splice(depth).slice(0, depth === 0 ? 1 : 0));
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        // The record before this one was never closed.
        if (name === open[0]?.name) closeTo(0);
        const record = { name, attributes, text: "", children: [], offset: open.at(-1)?.text.length ?? 0 };
        open.at(-1)?.children.push(record);
        if (isInside) open.push(record);
        else isInside = name === parent;
      },
      ontext(text) {
        const record = open.at(-1);
        if (record) record.text += withoutControls(text);
      },
      onclosetag(name) {
        const depth = open.findLastIndex((record) => record.name === name);
        if (depth !== -1) closeTo(depth);
        else if (name === parent) isInside = false;
      },
    },
    { xmlMode: true },
  );
  for await (const chunk of chunks) {
    parser.write(withoutControls(chunk));
    yield* done.splice(0);
  }
  if (isInside) onCut();
}
