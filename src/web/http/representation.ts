import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import {
  brotliCompress,
  brotliCompressSync,
  brotliDecompressSync,
  constants,
  gunzipSync,
  gzip,
  gzipSync,
} from "node:zlib";
import { fingerprint } from "../../support/hash.js";
import { httpDate, isUnchanged, type Version } from "./conditions.js";

export type Encoding = "identity" | "gzip" | "br";

/** The bytes of a response in one encoding, and its headers as the flat lists that Node writes fastest. */
interface Variant {
  body: Buffer;
  headers: string[];
  notModified: string[];
}

/** A finished response. Each encoding is made when it is first asked for. */
export interface Representation extends Version {
  status: number;
  headers: Record<string, string>;
  /** The length of the body before any compression. */
  size: number;
  /** Reads that body. Once there is a compressed copy, only the copy is kept. */
  read(): Buffer;
  /** A promise while it is being compressed. */
  variants: Partial<Record<Encoding, Variant | Promise<Variant>>>;
  /** The id of the entry whose replies this page shows. */
  entry: string | undefined;
  /** Counts a request for it, if statistics are on. */
  count: ((request: IncomingMessage) => void) | undefined;
}

const WORTH_COMPRESSING = 256;
/** A larger body is compressed on another thread. Doing that for all would let a burst pile up compressors in memory. */
const QUICK_TO_COMPRESS = 128 * 1024;
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } };
const DECODERS: Record<Encoding, (body: Buffer) => Buffer> = {
  identity: (body) => body,
  gzip: gunzipSync,
  br: brotliDecompressSync,
};

export function represent(
  status: number,
  headers: Record<string, string>,
  content: string | Buffer,
  { tag, modifiedAt = 0, isDateExact = false }: Partial<Version> = {},
): Representation {
  const body = typeof content === "string" ? Buffer.from(content) : content;
  const dated = modifiedAt ? { ...headers, "Last-Modified": httpDate(modifiedAt) } : headers;
  return {
    status,
    headers: dated,
    size: body.length,
    read: () => body,
    tag: tag ?? fingerprint(body),
    modifiedAt,
    isDateExact,
    variants: {},
    entry: undefined,
    count: undefined,
  };
}

let last: { header: string; encoding: Encoding } = { header: "", encoding: "identity" };

/** RFC 9110, section 12.5.3. Brotli wins a tie. */
export function chooseEncoding(request: IncomingMessage): Encoding {
  const header = request.headers["accept-encoding"] ?? "";
  if (header === last.header) return last.encoding;
  const weights = new Map(
    header
      .toLowerCase()
      .split(",")
      .map((part) => [part.split(";")[0]?.trim(), Number(/;\s*q=([\d.]+)/.exec(part)?.[1] ?? 1)]),
  );
  const [br = 0, gzipped = 0] = ["br", "gzip"].map((name) => weights.get(name) ?? weights.get("*"));
  last = { header, encoding: br > 0 && br >= gzipped ? "br" : gzipped > 0 ? "gzip" : "identity" };
  return last.encoding;
}

export function addVariant(page: Representation, encoding: Encoding, bytes: Buffer): Variant {
  // zlib hands back a slice of a larger buffer, which the cache would keep alive.
  const body = encoding === "identity" ? bytes : Buffer.from(bytes);
  const { "Content-Type": type = "", ...rest } = page.headers;
  const tag =
    page.status === 200 ? ["ETag", encoding === "identity" ? `"${page.tag}"` : `"${page.tag}-${encoding}"`] : [];
  const notModified = [...Object.entries(rest).flat(), ...tag, "Vary", "Accept-Encoding"];
  const headers = [...notModified, "Content-Type", type, "Content-Length", String(body.length)];
  if (encoding !== "identity") headers.push("Content-Encoding", encoding);
  const variant = { body, headers, notModified };
  if (!page.variants.identity) page.read = DECODERS[encoding].bind(null, body);
  page.variants[encoding] = variant;
  return variant;
}

function encode(page: Representation, encoding: Encoding): Variant | Promise<Variant> {
  const body = page.read();
  if (encoding === "identity") return addVariant(page, encoding, body);
  if (body.length <= QUICK_TO_COMPRESS)
    return addVariant(page, encoding, encoding === "br" ? brotliCompressSync(body, BROTLI) : gzipSync(body));
  const compressing = encoding === "br" ? promisify(brotliCompress)(body, BROTLI) : promisify(gzip)(body);
  // The requests that arrive meanwhile wait for the same result.
  page.variants[encoding] = compressing
    .finally(() => delete page.variants[encoding])
    .then((compressed) => addVariant(page, encoding, compressed));
  return page.variants[encoding];
}

export function send(request: IncomingMessage, response: ServerResponse, page: Representation): void {
  page.count?.(request);
  const encoding = page.size < WORTH_COMPRESSING ? "identity" : chooseEncoding(request);
  const write = (variant: Variant) => {
    if (page.status === 200 && isUnchanged(request.headers, page)) response.writeHead(304, variant.notModified).end();
    else response.writeHead(page.status, variant.headers).end(variant.body);
  };
  const variant = page.variants[encoding] ?? encode(page, encoding);
  if (variant instanceof Promise) variant.then(write).catch(() => response.destroy());
  else write(variant);
}
