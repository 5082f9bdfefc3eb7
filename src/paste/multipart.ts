import { HttpError } from "../support/errors.js";

const MAX_HEADER_BYTES = 16 * 1024;
const HEADER = /^([\w!#$%&'*+.^`|~-]+):(.*)$/s;
const PARAMETER = /;\s*([^\s;=]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/gs;

export interface Part {
  /** Undefined for a part that is not form data. */
  name: string | undefined;
  filename: string | undefined;
  isFile: boolean;
  charset: string | undefined;
  transferEncoding: string;
  /** The exact bytes. They must be read to the end before the next part. */
  chunks: AsyncIterable<Buffer>;
}

export const malformed = () => new HttpError(400, "The multipart body is malformed or incomplete; send it again");

export function decodeText(bytes: Buffer, charset: string | undefined): string {
  try {
    return new TextDecoder(charset).decode(bytes);
  } catch {
    // The charset is unknown.
    return bytes.toString();
  }
}

/** Only `\"` and `\\` are escapes, because some clients send a Windows path as it is. */
const parametersOf = (header: string) =>
  new Map(
    [...header.matchAll(PARAMETER)]
      .map(([, name = "", quoted, bare]) => [name.toLowerCase(), bare ?? quoted?.replace(/\\(["\\])/g, "$1")] as const)
      .reverse(),
  );

/** RFC 8187, such as `UTF-8''caf%C3%A9`. */
function decodeExtended(value = ""): string {
  const [, charset, text = ""] = /^([^']*)'[^']*'(.*)$/.exec(value) ?? [];
  const bytes = text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return decodeText(Buffer.from(bytes, "latin1"), charset);
}

/** `block` is the rest of the boundary's line, and the header lines after it. */
function parseHeaders(block: string): Omit<Part, "chunks"> {
  const [padding = "", ...lines] = block.split(/\r\n(?![ \t])/);
  if (padding.trim() || lines.length === 0) throw malformed();
  const headers = new Map<string, string>();
  for (const line of lines.reverse()) {
    const [, name, value = ""] = HEADER.exec(line) ?? [];
    if (!name) throw malformed();
    headers.set(name.toLowerCase(), value.trim());
  }
  const type = headers.get("content-type") ?? "";
  const disposition = headers.get("content-disposition") ?? "";
  const parameters = parametersOf(disposition);
  const filename = decodeExtended(parameters.get("filename*")) || parameters.get("filename") || undefined;
  return {
    name: /^form-data\s*(?:;|$)/i.test(disposition) ? (parameters.get("name") ?? "") : undefined,
    filename,
    isFile: filename !== undefined || /^application\/octet-stream\s*(?:;|$)/i.test(type),
    charset: parametersOf(type).get("charset"),
    transferEncoding: headers.get("content-transfer-encoding") ?? "",
  };
}

/** The length of the longest end of `bytes` that is also a start of `marker`. */
function overlap(bytes: Buffer, marker: Buffer): number {
  let length = Math.min(bytes.length, marker.length - 1);
  while (length > 0 && marker.compare(bytes, bytes.length - length, bytes.length, 0, length) !== 0) length -= 1;
  return length;
}

/**
 * Streams the parts of a multipart/form-data body (RFC 7578). Neither usual library fits a paste bin: busboy 1.6 decodes
 * a field by its declared charset, which changes its bytes, and @fastify/busboy 3.2 silently drops a malformed part.
 */
export async function* readParts(body: AsyncIterable<Buffer>, contentType: string): AsyncGenerator<Part> {
  const boundary = parametersOf(contentType).get("boundary");
  if (!boundary || boundary.length > 256) throw malformed();
  const delimiter = Buffer.from(`\r\n--${boundary}`, "latin1");
  const input = body[Symbol.asyncIterator]();
  // The first delimiter needs no line break before it.
  let unread: Buffer = Buffer.from("\r\n");

  async function readMore(): Promise<void> {
    const { done, value } = await input.next();
    if (done) throw malformed();
    unread = unread.length > 0 ? Buffer.concat([unread, value]) : value;
  }

  async function* readUntil(marker: Buffer): AsyncGenerator<Buffer> {
    for (; ; await readMore()) {
      const found = unread.indexOf(marker);
      const end = found === -1 ? unread.length - overlap(unread, marker) : found;
      const chunk = unread.subarray(0, end);
      unread = unread.subarray(found === -1 ? end : end + marker.length);
      if (chunk.length > 0) yield chunk;
      if (found !== -1) return;
    }
  }

  for await (const _preamble of readUntil(delimiter));
  for (;;) {
    while (unread.length < 2) await readMore();
    if (unread.toString("latin1", 0, 2) === "--") break;
    const block = await readUpTo(readUntil(Buffer.from("\r\n\r\n")), MAX_HEADER_BYTES, malformed);
    // A boundary right after the headers could mean an empty part or be content, so it is refused.
    const boundaryLine = delimiter.subarray(2);
    while (unread.length < boundaryLine.length && overlap(unread, boundaryLine) === unread.length) await readMore();
    if (boundaryLine.equals(unread.subarray(0, boundaryLine.length))) throw malformed();
    yield { ...parseHeaders(block.toString()), chunks: readUntil(delimiter) };
  }
  while (!(await input.next()).done);
}

export async function readUpTo(chunks: AsyncIterable<Buffer>, maxBytes: number, tooLong: () => Error): Promise<Buffer> {
  const all: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLong();
    all.push(chunk);
  }
  return Buffer.concat(all);
}
