import type { IncomingHttpHeaders } from "node:http";
import type { Readable, Writable } from "node:stream";
import type { Limits } from "busboy";
import { lazyPackage } from "../support/lazy.js";

const busboy = lazyPackage<typeof import("busboy")>("busboy");

interface Part {
  name: string;
  /** Its Content-Transfer-Encoding. */
  encoding: string;
}

export interface FilePart extends Part {
  filename: string | undefined;
  chunks: Readable;
}

export interface FieldPart extends Part {
  /** Exactly as they were sent. Of a field that is over its limit, one more than the limit. */
  bytes: Buffer;
  charset: string | undefined;
}

export interface PartListeners {
  file(part: FilePart): void;
  field(part: FieldPart): void;
}

type PartHeaders = Record<string, string[] | undefined>;

/** The insides of busboy 1.6.0, to which package.json holds it. */
interface Insides {
  _hparser: { cb(headers: PartHeaders): void } | null;
  _fileStream?: Readable | null;
}

/** Shows `see` each part's headers before busboy acts on them. */
function beforeEachPart(parser: Insides, see: (headers: PartHeaders) => void): void {
  let current = parser._hparser;
  let isWatched = false;
  Object.defineProperty(parser, "_hparser", {
    get: () => current,
    set(headerParser: Insides["_hparser"]) {
      current = headerParser;
      if (!headerParser || isWatched) return;
      isWatched = true;
      const act = headerParser.cb;
      headerParser.cb = (headers) => {
        see(headers);
        act(headers);
      };
    },
  });
}

/**
 * A parser that leaves a field's bytes alone. busboy decodes a field by the charset that it declares, which loses
 * bytes or gives undefined, and has no option against that. So it is never shown one.
 */
export function createMultipartParser(
  headers: IncomingHttpHeaders,
  limits: Limits & { fieldSize: number },
  listeners: PartListeners,
): Writable {
  const parser = busboy()({
    headers,
    // busboy takes a field that just fills its limit for one that is over it.
    limits: { ...limits, fieldSize: limits.fieldSize + 1 },
    defCharset: "latin1",
    defParamCharset: "utf8",
  });
  const insides = parser as unknown as Insides;
  let charset: string | undefined;
  beforeEachPart(insides, (part) => {
    // After a boundary amid a part's headers, busboy would wait for good on a file that it has dropped.
    if (insides._fileStream) parser.emit("error", new Error("A part began inside another"));
    const [type = ""] = part["content-type"] ?? [];
    charset = /;\s*charset="?([^\s";]+)/i.exec(type)?.[1];
    part["content-type"] = [type.replace(/;.*/s, "")];
  });
  return parser
    .on("file", (name, chunks, { filename, encoding }) => listeners.file({ name, encoding, filename, chunks }))
    .on("field", (name, value, { encoding }) =>
      listeners.field({ name, encoding, charset, bytes: Buffer.from(value, "latin1") }),
    );
}

export function textOf({ bytes, charset }: FieldPart): string {
  try {
    return new TextDecoder(charset).decode(bytes);
  } catch {
    // No such charset.
    return bytes.toString();
  }
}
