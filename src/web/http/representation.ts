import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { fingerprint } from "../../support/hash.js";
import { httpDate, isUnchanged, type Version } from "./conditions.js";

type Encoding = "identity" | "gzip" | "br";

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
  body: Buffer;
  variants: Partial<Record<Encoding, Variant>>;
  /** The id of the entry whose replies this page shows. */
  entry: string | undefined;
  /** Counts a request for it, if statistics are on. */
  count: ((request: IncomingMessage) => void) | undefined;
}

const WORTH_COMPRESSING = 256;
/** These run on other threads, so the next page is rendered meanwhile. */
const COMPRESSORS = {
  br: (body: Buffer) => promisify(brotliCompress)(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
  gzip: promisify(gzip),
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
    body,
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
function chooseEncoding(header = ""): Encoding {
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

function addVariant(page: Representation, encoding: Encoding, body: Buffer): Variant {
  const { "Content-Type": type = "", ...rest } = page.headers;
  const tag =
    page.status === 200 ? ["ETag", encoding === "identity" ? `"${page.tag}"` : `"${page.tag}-${encoding}"`] : [];
  const notModified = [...Object.entries(rest).flat(), ...tag, "Vary", "Accept-Encoding"];
  const headers = [...notModified, "Content-Type", type, "Content-Length", String(body.length)];
  if (encoding !== "identity") headers.push("Content-Encoding", encoding);
  // zlib hands back a slice of a larger buffer, which the cache would keep alive.
  page.variants[encoding] = { body: encoding === "identity" ? body : Buffer.from(body), headers, notModified };
  return page.variants[encoding];
}

export function send(request: IncomingMessage, response: ServerResponse, page: Representation): void {
  page.count?.(request);
  const encoding =
    page.body.length < WORTH_COMPRESSING ? "identity" : chooseEncoding(request.headers["accept-encoding"]);
  const write = (variant: Variant) => {
    if (page.status === 200 && isUnchanged(request.headers, page)) response.writeHead(304, variant.notModified).end();
    else response.writeHead(page.status, variant.headers).end(variant.body);
  };
  const known = page.variants[encoding];
  const { body } = page;

  if (known) write(known);
  else if (encoding === "identity") write(addVariant(page, encoding, body));
  else
    COMPRESSORS[encoding](body)
      .then((compressed) => write(addVariant(page, encoding, compressed)))
      .catch((error) => {
        // backstop.ts logs this and answers 500, but it does not know the request for a cached page.
        setImmediate(() => response.writableEnded || response.destroy());
        throw error;
      });
}
