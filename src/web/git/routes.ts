import { finished } from "node:stream";
import { Router } from "express";
import type { GitBackend } from "../../git/http-backend.js";
import { HttpError } from "../../support/errors.js";
import { isOwnWindow } from "../admin/isolation.js";
import { type Guards, presentedKey } from "../guards.js";
import { abandonBody } from "../http/errors.js";
import { NO_STORE } from "../http/headers.js";

/** Only git's smart protocol is served, so that no other file of the repository can be requested. */
const SMART_REQUEST = /^(?:GET \/info\/refs\?service=git-(?:upload|receive)-pack|POST \/git-(?:upload|receive)-pack)$/;

export function gitRoutes(guards: Guards, backend: GitBackend | null): Router {
  return Router().use(async (request, response) => {
    // A browser that remembers a key from the admin pages would also send it for a script on one of the blog's pages.
    if (!isOwnWindow(request)) throw new HttpError(403, "Use git clone, pull or push with this address");
    const key = await guards.authorise(request, "push", presentedKey(request));
    if (!backend) throw new HttpError(404, "This site is served from a folder, and has no repository");
    if (!SMART_REQUEST.test(`${request.method} ${request.url}`))
      throw new HttpError(404, "Use git clone, pull or push with this address");

    const { status, headers, body } = await backend({
      method: request.method,
      path: request.path,
      query: request.url.split("?")[1] ?? "",
      user: key.name,
      contentType: request.get("content-type") ?? "",
      contentEncoding: request.get("content-encoding") ?? "",
      protocol: request.get("git-protocol") ?? "",
      body: request,
    });
    response.writeHead(status, { ...headers, ...NO_STORE });
    // Git runs to its end even if the client disconnects, because killing it could leave a lock behind.
    finished(response, () => {
      body.unpipe(response).resume();
      abandonBody(request);
    });
    body.on("error", () => response.destroy()).pipe(response);
  });
}
