import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { Router } from "express";
import { contentType } from "mime-types";
import { createSecrets, type Secrets } from "../db/secrets.js";
import { MEDIA_PATH } from "../editor/pictures.js";
import { createVersionReader } from "../git/versions.js";
import { HOUR } from "../support/durations.js";
import { HttpError } from "../support/errors.js";
import { editorOf } from "./editor.js";
import type { FeatureParts } from "./feature-parts.js";
import { SECURITY, UNLISTED } from "./http/headers.js";
import { represent, send } from "./http/representation.js";

const PURPOSE = "preview file";

/** A preview's frame sends no cookie, so a draft's picture gets an address that is valid for an hour. */
export function signedPicturePath(secrets: Secrets, { hash, path }: { hash: string; path: string }): string {
  const name = `${Date.now() + HOUR}/${hash}${extname(path).toLowerCase()}`;
  return `${MEDIA_PATH}${secrets.sign(PURPOSE, name)}/${name}`;
}

/** Serves the pictures that are not public yet, to whoever has their secret addresses. */
export function routes(parts: FeatureParts): Router {
  const secrets = parts.onAppDb(createSecrets);
  const versions = createVersionReader(parts.site.repo);

  async function read([first = "", expiry, file = ""]: string[]): Promise<Buffer | undefined> {
    if (expiry === undefined) {
      const upload = editorOf(parts).uploads.find(first);
      return upload === undefined ? undefined : readFile(upload);
    }
    const isValid = Number(expiry) > Date.now() && secrets.isSigned(PURPOSE, `${expiry}/${file}`, first);
    return isValid ? versions.read(file.replace(/\..*/, "")) : undefined;
  }

  return Router().get(`${MEDIA_PATH}*name`, async (request, response) => {
    const bytes = await read(request.path.slice(MEDIA_PATH.length).split("/")).catch(() => undefined);
    if (!bytes) throw new HttpError(404, "There is no such upload. A picture moves to the blog when a post uses it");
    const type = contentType(extname(request.path)) || "application/octet-stream";
    const headers = { ...SECURITY, ...UNLISTED, "Content-Security-Policy": "sandbox", "Content-Type": type };
    send(request, response, represent(200, headers, bytes));
  });
}
