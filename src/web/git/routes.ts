import { finished } from "node:stream";
import { type Request, Router } from "express";
import type { GitBackend } from "../../git/http-backend.js";
import type { LfsStore } from "../../git/lfs/store.js";
import { HttpError } from "../../support/errors.js";
import { isOwnWindow } from "../admin/isolation.js";
import type { FeatureParts } from "../feature-parts.js";
import { presentedKey } from "../guards.js";
import { abandonBody } from "../http/errors.js";
import { NO_STORE } from "../http/headers.js";
import { oldAddressOf } from "../old-addresses.js";
import { warmUpIndexer } from "../warm-up.js";

/** Only git's smart protocol is served, so that no other file of the repository can be requested. */
const SMART_REQUEST = /^(?:GET \/info\/refs\?service=git-(?:upload|receive)-pack|POST \/git-(?:upload|receive)-pack)$/;

/** git-lfs adds `.git` to a remote's URL. */
export const GIT_PATHS = ["/-/git", "/-/git.git"];
const LFS = "/info/lfs";

export interface GitParts extends Pick<FeatureParts, "cache" | "guards" | "runJob" | "tree"> {
  /** Null if a folder is served. */
  git: { backend: GitBackend; lfs: LfsStore } | null;
}

export function gitRoutes(parts: GitParts): Router {
  const { guards, cache, git } = parts;

  /**
   * A client that comes without a proxy may use a tunnel, or an address that the site does not have yet. It is sent back
   * to the host that it named, which is safe because the answer is for that client alone.
   */
  function lfsEndpointFor(request: Request): string {
    const { headers, baseUrl } = request;
    // A remote that names an old address has its key only for that host.
    const { origin, base } = oldAddressOf(request) ?? cache.withLive((edition) => edition);
    const direct = headers["x-forwarded-for"] === undefined ? URL.parse(`http://${headers.host}`) : null;
    return (direct && direct.host !== new URL(origin).host ? direct.origin : origin) + base + baseUrl + LFS;
  }

  return Router().use(async (request, response) => {
    // A browser that remembers a key from the admin pages would also send it for a script on one of the blog's pages.
    if (!isOwnWindow(request)) throw new HttpError(403, "Use git clone, pull or push with this address");
    const key = await guards.authorise(request, "push", presentedKey(request));
    if (!git) throw new HttpError(404, "This site is served from a folder, and has no repository");
    if (request.path.startsWith(`${LFS}/`)) {
      const { serveLfs } = await import("./lfs.js");
      const path = request.path.slice(LFS.length);
      return serveLfs({ store: git.lfs, endpoint: lfsEndpointFor(request), path }, request, response);
    }
    if (!SMART_REQUEST.test(`${request.method} ${request.url}`))
      throw new HttpError(404, "Use git clone, pull or push with this address");
    if (request.url.endsWith("?service=git-receive-pack")) warmUpIndexer(parts);

    const { status, headers, body } = await git.backend({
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
