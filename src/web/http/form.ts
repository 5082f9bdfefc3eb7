import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { decodeText, type Part, readParts, readUpTo } from "../../paste/multipart.js";
import { HttpError } from "../../support/errors.js";
import { formatSize } from "../../support/sizes.js";

const tooLarge = (maxBytes: number) =>
  new HttpError(413, `This is over the limit of ${formatSize(maxBytes)}; go back and shorten it`);

/** Reads a small body. One that is too large is refused before all of it has arrived. */
export const readBody = (request: IncomingMessage, maxBytes: number): Promise<Buffer> =>
  buffer(chunksUpTo(request, maxBytes));

export type Form = Partial<Record<string, string>>;

/** The fields of a form, in either of its encodings. */
export async function readForm(request: IncomingMessage, maxBytes: number): Promise<Form> {
  const body = await readBody(request, maxBytes);
  const form: Form = Object.create(null);
  const type = request.headers["content-type"] ?? "application/x-www-form-urlencoded";
  if (/^application\/x-www-form-urlencoded/i.test(type))
    return Object.assign(form, Object.fromEntries(new URLSearchParams(body.toString())));
  if (!/^multipart\/form-data/i.test(type))
    throw new HttpError(400, "Send a form, as application/x-www-form-urlencoded");
  for await (const { name, isFile, charset, chunks } of readParts(Readable.from([body]), type)) {
    const bytes = await buffer(chunks);
    if (name !== undefined && !isFile) form[name] = decodeText(bytes, charset);
  }
  return form;
}

export const queryOf = ({ url = "" }: IncomingMessage): URLSearchParams => new URLSearchParams(/\?.*/s.exec(url)?.[0]);

export interface FileReceiver {
  /** For the whole body. */
  maxBytes: number;
  /** It is given the fields that came before the file. What it leaves unread is discarded. */
  receive(file: Part, fields: URLSearchParams): Promise<void>;
}

/** Reads a form whose fields may repeat, and streams its files. Without a receiver, the files are discarded. */
export async function readFields(
  request: IncomingMessage,
  maxText: number,
  files?: Partial<FileReceiver>,
): Promise<URLSearchParams> {
  const type = request.headers["content-type"] ?? "application/x-www-form-urlencoded";
  // Percent-encoding takes up to three bytes for one.
  if (/^application\/x-www-form-urlencoded/i.test(type))
    return new URLSearchParams((await readBody(request, 3 * maxText)).toString());
  if (!/^multipart\/form-data/i.test(type))
    throw new HttpError(400, "Send a form, as application/x-www-form-urlencoded");

  const fields = new URLSearchParams();
  let textBytes = 0;
  for await (const part of readParts(chunksUpTo(request, files?.maxBytes ?? 2 * maxText), type)) {
    const iterator = part.chunks[Symbol.asyncIterator]();
    // With no `return` method, a reader that stops early leaves the rest of the part to be skipped.
    const chunks = { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) };
    if (part.filename !== undefined) await files?.receive?.({ ...part, chunks }, fields);
    else if (part.name !== undefined && !part.isFile) {
      const bytes = await readUpTo(chunks, maxText - textBytes, () => tooLarge(maxText));
      textBytes += bytes.length + part.name.length + 1;
      fields.append(part.name, decodeText(bytes, part.charset));
    }
    for await (const _skipped of chunks);
  }
  return fields;
}

async function* chunksUpTo(request: IncomingMessage, maxBytes: number): AsyncGenerator<Buffer> {
  if (Number(request.headers["content-length"]) > maxBytes) throw tooLarge(maxBytes);
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    yield chunk;
  }
}
