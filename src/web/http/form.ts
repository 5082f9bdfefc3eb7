import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { decodeText, readParts, readUpTo } from "../../paste/multipart.js";
import { HttpError } from "../../support/errors.js";
import { formatSize } from "../../support/sizes.js";

/** Reads a small body. One that is too large is refused before all of it has arrived. */
export async function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const tooLarge = () =>
    new HttpError(413, `This is over the limit of ${formatSize(maxBytes)}; go back and shorten it`);
  if (Number(request.headers["content-length"]) > maxBytes) throw tooLarge();
  return readUpTo(request.iterator({ destroyOnReturn: false }), maxBytes, tooLarge);
}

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
