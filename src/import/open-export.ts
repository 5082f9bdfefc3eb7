import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { codeOf, UserError } from "../support/errors.js";

const OPENING = 16 * 1024;

/** Another system's export, as text. `opening` is enough of it to tell its kind. */
export interface Export {
  opening: string;
  chunks: AsyncIterable<string>;
}

async function peek(input: AsyncIterable<Buffer>): Promise<[opening: Buffer, whole: AsyncIterable<Buffer>]> {
  const rest = input[Symbol.asyncIterator]();
  let opening = Buffer.alloc(0);
  while (opening.length < OPENING) {
    const { done, value } = await rest.next();
    if (done) break;
    opening = Buffer.concat([opening, value]);
  }
  async function* whole() {
    yield opening;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return [opening, whole()];
}

function decoderFor(opening: Buffer): TextDecoder {
  const start = opening.toString("latin1", 0, 200);
  const marked = { "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be" }[start.slice(0, 2)];
  const declared = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  try {
    return new TextDecoder(marked ?? declared ?? "utf-8");
  } catch {
    return new TextDecoder();
  }
}

/** Streams a file's text, whether it is gzipped or not, and in whichever encoding it declares. */
export async function openExport(input: AsyncIterable<Buffer>, name: string): Promise<Export> {
  const explain = (error: unknown) =>
    codeOf(error).startsWith("Z_")
      ? new UserError(`${name} is cut short or damaged; download it again`)
      : codeOf(error) === "EISDIR"
        ? new UserError(`${name} is a folder; name the export's file`)
        : error;
  const unpacked = async () => {
    const [opening, whole] = await peek(input);
    if (opening.toString("latin1", 0, 4) === "PK\x03\x04")
      throw new UserError(`${name} is a zip archive; unpack it, and name the .xml or .json file in it`);
    const isPacked = opening[0] === 0x1f && opening[1] === 0x8b;
    return isPacked ? peek(pipeline(Readable.from(whole), createGunzip(), () => {})) : ([opening, whole] as const);
  };
  const [opening, whole] = await unpacked().catch((error) => Promise.reject(explain(error)));
  async function* chunks() {
    const decoder = decoderFor(opening);
    try {
      for await (const chunk of whole) yield decoder.decode(chunk, { stream: true });
    } catch (error) {
      throw explain(error);
    }
  }
  return { opening: decoderFor(opening).decode(opening), chunks: chunks() };
}
