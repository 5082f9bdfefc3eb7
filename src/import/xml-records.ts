import { Parser } from "htmlparser2";

export interface XmlRecord {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: XmlRecord[];
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: XML forbids these, and real exports hold them
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

export const childOf = (record: XmlRecord | undefined, name: string): XmlRecord | undefined =>
  record?.children.find((child) => child.name === name);

export const textOf = (record: XmlRecord | undefined, name: string): string => childOf(record, name)?.text.trim() ?? "";

/**
 * Yields each child of the element `parent` as a small tree, and holds no more than one at a time. It forgives what
 * is malformed. `onCut` is called if the file ends before `parent` does, and the unfinished record is left out.
 */
export async function* xmlRecords(chunks: AsyncIterable<string>, parent: string, onCut: () => void) {
  const [open, done]: [XmlRecord[], XmlRecord[]] = [[], []];
  let isInside = false;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        const record = { name, attributes, text: "", children: [] };
        open.at(-1)?.children.push(record);
        if (isInside) open.push(record);
        else isInside = name === parent;
      },
      ontext(text) {
        const record = open.at(-1);
        if (record) record.text += text;
      },
      onclosetag() {
        const record = open.pop();
        if (!record) isInside = false;
        else if (open.length === 0) done.push(record);
      },
    },
    { xmlMode: true },
  );
  for await (const chunk of chunks) {
    parser.write(chunk.replace(FORBIDDEN, ""));
    yield* done.splice(0);
  }
  if (isInside) onCut();
}
