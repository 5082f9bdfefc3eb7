import { mergeParts } from "../blog/merge-parts.js";
import type { ExportPart } from "../blog/model.js";
import { childrenOf, textOf, type XmlRecord, xmlRecords } from "../xml-records.js";

export interface Attachment {
  url: string;
  /** The URL of the attachment's page. */
  link: string;
  parent: string;
  order: number;
  alt: string;
  caption: string;
  isPrivate: boolean;
}

export const isWordPress = (opening: string): boolean =>
  /<rss[\s>]/.test(opening) && /wordpress\.org\/export\/|<wp:wxr_version/.test(opening) && !/^\s*[{[]/.test(opening);

const OPENING = "<![CDATA[";
const CLOSING = "]]>";
/** The real end of a CDATA section is followed by the field's end tag or by another section. */
const AFTER_CLOSING = /\s*(?:<!\[CDATA\[|<\/(?:\w+:\w+|title|link|guid|category|description|pubDate|language)\s*>)/y;
const LOOKAHEAD = 256;

/** Older versions of WordPress did not escape `]]>` in posts, so the rest of the post would be parsed as XML. */
async function* withCdataRepaired(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let rest = "";
  let isInside = false;
  function repair(text: string, end: number): string {
    let output = "";
    let at = 0;
    for (;;) {
      const mark = isInside ? CLOSING : OPENING;
      const found = text.indexOf(mark, at);
      if (found === -1 || found >= end) break;
      AFTER_CLOSING.lastIndex = found + mark.length;
      const isEarly = isInside && !AFTER_CLOSING.test(text);
      output += text.slice(at, found) + (isEarly ? `]]${CLOSING}${OPENING}>` : mark);
      if (!isEarly) isInside = !isInside;
      at = found + mark.length;
    }
    rest = text.slice(Math.max(at, end));
    return output + text.slice(at, Math.max(at, end));
  }
  for await (const chunk of chunks) yield repair(rest + chunk, rest.length + chunk.length - LOOKAHEAD);
  yield repair(rest, rest.length);
}

/** The children of the export's `channel`: its settings, authors and terms, and an `item` for everything else. */
export const wordPressRecords = (chunks: AsyncIterable<string>, onCut: () => void) =>
  xmlRecords(withCdataRepaired(chunks), "channel", onCut);

/** Like `wordPressRecords`, for an export in several files. */
export const recordsOfParts = (parts: ExportPart[]) =>
  mergeParts(parts, wordPressRecords, (record) => (record.name === "item" ? textOf(record, "wp:post_id") : ""));

export const metaOf = (item: XmlRecord): Map<string, string[]> => {
  const meta = new Map<string, string[]>();
  for (const field of childrenOf(item, "wp:postmeta")) {
    const key = textOf(field, "wp:meta_key");
    const value = textOf(field, "wp:meta_value");
    meta.get(key)?.push(value) ?? meta.set(key, [value]);
  }
  return meta;
};

/** Reads a WordPress timestamp as UTC. Returns NaN for the zero date. */
export const timeOf = (record: XmlRecord, name: string): number =>
  /^[1-9]/.test(textOf(record, name)) ? Date.parse(`${textOf(record, name).replace(" ", "T")}Z`) : Number.NaN;
