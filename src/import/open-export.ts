import { isUtf8 } from "node:buffer";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import iconv from "iconv-lite";
import { codeOf, UserError } from "../support/errors.js";

const OPENING = 16 * 1024;

/** Another system's export, as text. `opening` is long enough to detect its format. */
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

const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|([\x80-\xff])/g;
const UNFINISHED = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

/** Old databases mix Windows-1252 with UTF-8, so invalid UTF-8 bytes are read as Windows-1252. */
function mixedDecoder(): (chunk: Buffer) => string {
  let rest: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const all = Buffer.concat([rest, chunk]);
    const end = all.length - (UNFINISHED.exec(all.subarray(-3).toString("latin1"))?.[0].length ?? 0);
    const bytes = all.subarray(0, end);
    rest = all.subarray(end);
    if (isUtf8(bytes)) return bytes.toString();
    return bytes
      .toString("latin1")
      .replace(SEQUENCE, (run, stray) => iconv.decode(Buffer.from(run, "latin1"), stray ? "cp1252" : "utf8"));
  };
}

function decoderFor(opening: Buffer): (chunk: Buffer) => string {
  const start = opening.toString("latin1", 0, 200);
  const marked = { "\xff\xfe": "utf-16le", "\xfe\xff": "utf-16be" }[start.slice(0, 2)];
  const encoding = marked ?? /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  if (!encoding || !iconv.encodingExists(encoding)) return mixedDecoder();
  // As on the web, Latin-1 means Windows-1252.
  const decoder = iconv.getDecoder(/^(?:iso-8859-1|latin1|us-ascii)$/i.test(encoding) ? "cp1252" : encoding);
  return (chunk) => decoder.write(chunk);
}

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
    const decode = decoderFor(opening);
    try {
      for await (const chunk of whole) yield decode(chunk);
    } catch (error) {
      throw explain(error);
    }
  }
  return { opening: decoderFor(opening)(opening).replace(/^\ufeff/, ""), chunks: chunks() };
}
