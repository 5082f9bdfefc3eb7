import { decodeBytes, decodeText, type TextHints } from "../../content/decode.js";
import { encodeAs } from "../../content/encodings.js";
import { align } from "./align.js";

export interface Source {
  /** With `\n` line ends, and no byte-order mark. */
  text: string;
  /** The bytes of an edited text, saved in the way that the original was. */
  encode(text: string): Buffer;
}

interface Line {
  text: string;
  end: string;
  /** Unset for a line that the edit wrote. */
  bytes?: Buffer;
}

const MARK = "\uFEFF";
const UTF8_MARK = Buffer.from(MARK);

/** Decodes a file for editing. Throws a `ContentError` if it, or later its edited text, is not text. */
export function readSource(original: Buffer, hints: TextHints | null = {}): Source {
  const { text } = decodeText(original, hints);

  function encode(edited: string): Buffer {
    if (edited === text) return original;
    const wanted = decodeText(Buffer.from(MARK + edited)).text;
    const { encoding } = decodeBytes(original, hints);
    const mark = markOf(original, encoding);
    const lines = merge(splitLines(original.subarray(mark.length), encoding, text), wanted.split("\n"));
    const readsBack = (bytes: Buffer) => decodeText(bytes, hints).text === wanted;

    const parts = lines.flatMap((line) => [line.bytes ?? encodeAs(line.text, encoding), encodeAs(line.end, encoding)]);
    const kept = Buffer.concat([mark, ...parts]);
    if (readsBack(kept)) return kept;
    const utf8 = Buffer.from(lines.map((line) => line.text + line.end).join(""));
    // Plain ASCII can look like ISO-2022-JP, which only a mark rules out.
    return mark.length === 0 && readsBack(utf8) ? utf8 : Buffer.concat([UTF8_MARK, utf8]);
  }

  return { text, encode };
}

/** Some tools add a byte-order mark each time that they save. */
function markOf(bytes: Buffer, encoding: string): Buffer {
  const mark = /^utf-(?:16|32)/.test(encoding) ? encodeAs(MARK, encoding) : UTF8_MARK;
  let length = 0;
  while (bytes.subarray(length, length + mark.length).equals(mark)) length += mark.length;
  return bytes.subarray(0, length);
}

/** Each line keeps its own bytes, because decoding loses stray bytes and the choice among equivalent ones. */
function splitLines(bytes: Buffer, encoding: string, text: string): Line[] {
  const width = encodeAs("\n", encoding).length;
  const units = width === 1 ? bytes.toString("latin1") : narrow(bytes, width, encoding.endsWith("be"));
  const parts = units.split(/(\r+\n|\r|\n)/);
  let offset = 0;
  return text.split("\n").map((line, index) => {
    const [content = "", end = ""] = parts.slice(index * 2, index * 2 + 2);
    const start = offset;
    offset += content.length + end.length;
    return { text: line, end, bytes: bytes.subarray(start * width, (start + content.length) * width) };
  });
}

/** One character for each unit of UTF-16 or UTF-32, of which only the line ends mean anything. */
function narrow(bytes: Buffer, width: number, isBigEndian: boolean): string {
  const unitAt = (at: number) => (isBigEndian ? bytes.readUIntBE(at, width) : bytes.readUIntLE(at, width));
  const units = Buffer.alloc(Math.floor(bytes.length / width)).map((_, index) => Math.min(unitAt(index * width), 255));
  return Buffer.from(units).toString("latin1");
}

function merge(before: Line[], after: string[]): Line[] {
  const usual = prevailingEnd(before);
  const texts = before.map((line) => line.text);
  const unchanged = new Map(align(texts, after).map(([i, j]) => [j, i]));
  const kept = new Set(unchanged.values());
  let next = 0;
  let end = "";
  return after.map((text, index) => {
    // A changed line takes the place, and the line end, of the next one that is gone.
    const place = unchanged.get(index) ?? (kept.has(next) ? undefined : next);
    const line = place === undefined ? undefined : before[place];
    if (place !== undefined) next = place + 1;
    // A CR and the LF of an empty line after it would be read as one line end.
    end = text === "" && end === "\r" ? end : line?.end || usual;
    return { text, bytes: line?.text === text ? line.bytes : undefined, end: index === after.length - 1 ? "" : end };
  });
}

function prevailingEnd(lines: Line[]): string {
  const counts = new Map<string, number>();
  for (const { end } of lines) if (end) counts.set(end, (counts.get(end) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? "\n";
}
