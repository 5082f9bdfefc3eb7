import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { Router } from "express";
import { contentType } from "mime-types";
import { createSecrets, type Secrets } from "../db/secrets.js";
import { uploadNameAt } from "../editor/micropub/upload-name.js";
import { MEDIA_PATH } from "../editor/pictures.js";
import { createVersionReader } from "../git/versions.js";
import type { Edition } from "../pages/edition.js";
import { HOUR } from "../support/durations.js";
import { HttpError } from "../support/errors.js";
import { editorOf } from "./editor.js";
import type { FeatureParts } from "./feature-parts.js";
import { NO_STORE, SECURITY, UNLISTED } from "./http/headers.js";
import { represent, send } from "./http/representation.js";

const PURPOSE = "preview file";

/** A preview's frame sends no cookie, so a draft's picture gets an address that is valid for an hour. */
export function signedPicturePath(secrets: Secrets, { hash, path }: { hash: string; path: string }): string {
  const name = `${Date.now() + HOUR}/${hash}${extname(path).toLowerCase()}`;
  return `${MEDIA_PATH}${secrets.sign(PURPOSE, name)}/${name}`;
}

/** Where readers get an upload that has been committed. Undefined if it is not served, as in a draft. */
function servedAt(live: Edition, name: string): string | undefined {
  const urls = live.remember(
    "committed uploads",
    () => new Map(live.catalog.fileUrls().map((url) => [uploadNameAt(url), url])),
  );
  const url = urls.get(name);
  return url && live.href(url);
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
    const name = request.path.slice(MEDIA_PATH.length);
    const bytes = await read(name.split("/")).catch(() => undefined);
    // An app keeps showing the URL that it was given. The redirect is temporary, because the post may move.
    const location = bytes ? undefined : parts.cache.withLive((live) => servedAt(live, name));
    if (location) return void response.writeHead(302, { ...SECURITY, ...NO_STORE, Location: location }).end();
    if (!bytes) throw new HttpError(404, "There is no such upload. A picture moves to the blog when a post uses it");
    const type = contentType(extname(request.path)) || "application/octet-stream";
    const headers = { ...SECURITY, ...UNLISTED, "Content-Security-Policy": "sandbox", "Content-Type": type };
    send(request, response, represent(200, headers, bytes));
  });
}
