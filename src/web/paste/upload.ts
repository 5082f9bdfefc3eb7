import type { Request, RequestHandler } from "express";
import { asBoolean } from "../../content/fields.js";
import type { Paste } from "../../db/pastes.js";
import type { Key } from "../../keys/keyring.js";
import type { Edition } from "../../pages/edition.js";
import type { PasteBin, PasteOptions } from "../../paste/bin.js";
import { createFormReader, type Form } from "../../paste/form.js";
import { originalName } from "../../paste/names.js";
import { DOUBLE_TAP_MS } from "../../paste/repeats.js";
import { HttpError } from "../../support/errors.js";
import { type Guards, presentedKey } from "../guards.js";
import type { ResponseCache } from "../response-cache.js";
import { showMade, showRefusal } from "./form-page.js";
import { describePaste, sendJson, sendText, wants } from "./responses.js";

export interface PasteParts {
  cache: ResponseCache;
  guards: Guards;
  bin: PasteBin;
}

/** Node reads header bytes as Latin-1; terminals send UTF-8. */
function header(request: Request, name: string): string | undefined {
  const value = request.get(name);
  return value && Buffer.from(value, "latin1").toString();
}

function isSet(name: string, value: string | undefined): boolean {
  const set = asBoolean(value || "no");
  if (set === null) throw new HttpError(400, `\`${name}\` takes true or false`);
  return set;
}

export function pasteUpload({ cache, guards, bin }: PasteParts): RequestHandler<{ name?: string }> {
  const readForm = createFormReader(bin);

  async function readRawBody(request: Request<{ name?: string }>, key: Key): Promise<Form<Key>> {
    bin.checkSize(Number(request.get("content-length") ?? 0));
    // The request stays open after a failure, so that the client can receive the error.
    const received = await bin.receive(request.iterator({ destroyOnReturn: false }));
    return {
      key,
      fields: new Map(),
      uploads: [{ ...received, originalName: originalName(request.params.name), once: false }],
    };
  }

  async function store(request: Request<{ name?: string }>, typed?: Map<string, string>): Promise<Paste[]> {
    const onceSince = typed && Date.now() - DOUBLE_TAP_MS;
    const authorise = (presented: string | undefined) => guards.authorise(request, "paste", presented);
    const isForm =
      request.method === "POST" && /^multipart\/form-data\s*;.*boundary=/i.test(request.get("content-type") ?? "");
    const inHeader = presentedKey(request);
    const key = inHeader !== undefined || !isForm ? await authorise(inHeader) : null;
    const asked: PasteOptions = {
      name: header(request, "filename"),
      expires: header(request, "expire") ?? header(request, "expires"),
      replaces: isSet("replace", header(request, "replace")),
    };
    // A form may still ask to replace, in a field.
    if (key) bin.checkOptions({ ...asked, replaces: asked.replaces || isForm });

    const form =
      key && !isForm
        ? await readRawBody(request, key)
        : await readForm({
            body: request,
            contentType: request.get("content-type") ?? "",
            typed,
            key,
            authorise,
          });
    try {
      const { fields } = form;
      const once = fields.get("once")
        ? isSet("once", fields.get("once"))
        : isSet("oneshot", header(request, "oneshot"));
      const options = {
        name: fields.get("filename") || asked.name,
        expires: fields.get("expires") || fields.get("expire") || asked.expires,
        replaces: asked.replaces || isSet("replace", fields.get("replace")),
        onceSince,
      };
      return await bin.keep(
        form.uploads.map((upload) => ({ ...upload, once: upload.once || once })),
        options,
        form.key.id,
      );
    } catch (error) {
      for (const upload of form.uploads) bin.discard(upload);
      throw error;
    }
  }

  return async (request, response) => {
    // This is read first, because nothing may fail between storing a paste and sending its URL.
    const site: Edition = cache.live();
    if (wants(request) === "html") {
      const typed = new Map<string, string>();
      return store(request, typed).then(
        (pastes) => showMade(response, site, pastes),
        (error) => showRefusal(request, response, { cache, guards }, error, typed),
      );
    }
    const pastes = await store(request);
    const described = pastes.map((paste) => describePaste(site, paste));
    if (wants(request) === "json") return sendJson(response, { ...described[0], pastes: described });
    sendText(response, described.map(({ url }) => `${url}\n`).join(""));
  };
}
