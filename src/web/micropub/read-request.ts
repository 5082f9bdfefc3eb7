import type { IncomingMessage } from "node:http";
import type { Value } from "../../content/front-matter/field.js";
import { MAX_FORM_BYTES, MAX_TEXT_BYTES } from "../../editor/limits.js";
import { type Command, commandOfForm, commandOfJson } from "../../editor/micropub/request.js";
import type { Key } from "../../keys/keyring.js";
import type { Part } from "../../paste/multipart.js";
import { HttpError } from "../../support/errors.js";
import type { Guards } from "../guards.js";
import { readBody, readFields } from "../http/form.js";
import { authenticate, bearerToken } from "../indieauth/bearer.js";

/** Stores a file, and returns its URL. */
export type Upload = (key: Key, file: Part) => Promise<string>;

/** Reads a form in which each file becomes its URL. No file is stored before its sender is known. */
export async function readWithUploads(guards: Guards, request: IncomingMessage, upload: Upload, maxBytes: number) {
  if (bearerToken(request)) await authenticate(guards, request);
  else guards.spend(request, "token");
  const uploads: string[] = [];

  async function receive(file: Part, fields: URLSearchParams): Promise<void> {
    const url = await upload(await authenticate(guards, request, fields), file);
    uploads.push(url);
    fields.append(file.name ?? "", url);
  }

  const form = await readFields(request, MAX_TEXT_BYTES, { maxBytes, receive });
  return { key: await authenticate(guards, request, form), form, uploads };
}

function parseJson(bytes: Buffer): Value {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new HttpError(400, "The body is not valid JSON.");
  }
}

export async function readCommand(
  guards: Guards,
  request: IncomingMessage,
  upload: Upload,
): Promise<{ key: Key; command: Command }> {
  if (/^application\/(?:[\w.-]+\+)?json\b/i.test(request.headers["content-type"] ?? "")) {
    const key = await authenticate(guards, request);
    return { key, command: commandOfJson(parseJson(await readBody(request, MAX_TEXT_BYTES))) };
  }
  const { key, form } = await readWithUploads(guards, request, upload, MAX_FORM_BYTES);
  return { key, command: commandOfForm(form) };
}
