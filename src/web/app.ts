import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import express, { type ErrorRequestHandler, type RequestHandler } from "express";
import { HttpError } from "../support/errors.js";
import { type BlogParts, blogRoutes } from "./blog/routes.js";
import type { FeatureParts } from "./feature-parts.js";
import { GIT_PATHS, type GitParts, gitRoutes } from "./git/routes.js";
import { asksForActivities } from "./http/accept.js";
import { accessLine } from "./http/access-log.js";
import { createBackstop } from "./http/backstop.js";
import { clientAddress } from "./http/client-address.js";
import { abandonBody, asHttpError, sendError } from "./http/errors.js";
import { SILENCE_MS } from "./http/listen.js";
import { listenerOf } from "./http/messages.js";
import { send } from "./http/representation.js";
import { loggableUrl } from "./http/secrets.js";
import { createOldAddressHandler } from "./old-addresses.js";
import { optionalRoutes } from "./optional.js";
import { pasteRoutes } from "./paste/routes.js";
import type { Counts } from "./status/metrics.js";
import { type StatusParts, statusRoutes } from "./status/routes.js";

export interface AppParts extends BlogParts, FeatureParts, GitParts, Omit<StatusParts, "allCounts"> {
  proxies: number;
  /** Gathers the metrics of all serving processes, when there are several. */
  allCounts?: () => Promise<Counts[]>;
  writeAccessLine?: (line: string) => void;
  warn(message: string): void;
  /** Throws if app.db is unavailable. */
  requireAppDb(): void;
}

/** Blocking `curl` or `git` as a scraper must not shut the owner out. */
const ALWAYS_OPEN = /\/(?:robots\.txt|paste|-\/(?:health|metrics|admin(?:\/.*)?|micropub|git(?:\.git)?\/info\/.+))$/;

/** The whole site as one request listener. Cached pages are answered before Express sees the request. */
export function createApp(parts: AppParts): { listener: RequestListener; counts(): Counts; close(): void } {
  const { cache, proxies, writeAccessLine } = parts;
  const responses: Record<number, number> = {};
  let cacheHits = 0;
  let warnOfProxy = proxies === 0;
  const counts = () => ({
    responses,
    cacheHits,
    storeHits: parts.store.hits(),
    cacheBytes: cache.cachedBytes(),
    residentBytes: process.memoryUsage.rss(),
  });
  const count = ({ statusCode }: ServerResponse) => {
    responses[statusCode] = (responses[statusCode] ?? 0) + 1;
  };

  const backstop = createBackstop(parts.onFailure);
  const redirectOldAddress = createOldAddressHandler(parts);

  function fail(request: IncomingMessage, response: ServerResponse, url: string, error: unknown): void {
    const refusal = asHttpError(error);
    if (refusal.status >= 500) parts.onFailure(error, loggableUrl(url));
    sendError(request, response, refusal);
  }
  const handleError: ErrorRequestHandler = (error, request, response, _next) =>
    fail(request, response, request.originalUrl, error);
  const requireAppDb: RequestHandler = (_request, _response, next) => {
    parts.requireAppDb();
    next();
  };
  const app = express()
    .disable("x-powered-by")
    .enable("case sensitive routing")
    .use(["/paste", ...GIT_PATHS, "/-/metrics"], requireAppDb)
    .use("/paste", pasteRoutes(parts))
    .use(GIT_PATHS, gitRoutes(parts))
    .use("/-", statusRoutes({ ...parts, allCounts: parts.allCounts ?? (async () => [counts()]) }))
    .use(optionalRoutes(parts))
    .use(blogRoutes(parts))
    .use(handleError);
  const route = listenerOf(app);

  function logWhenDone(request: IncomingMessage, response: ServerResponse, write: (line: string) => void): void {
    const { socket, url = "" } = request;
    const client = clientAddress(request, proxies);
    const before = socket.bytesWritten;
    response.on("close", () => write(accessLine(request, response, client, url, socket.bytesWritten - before)));
  }

  const respond: RequestListener = (request, response) => {
    const { headers, method } = request;
    if (writeAccessLine) logWhenDone(request, response, writeAccessLine);
    if (cache.isStale()) cache.refresh();
    if (warnOfProxy && headers["x-forwarded-for"] !== undefined) {
      warnOfProxy = false;
      parts.warn(
        "X-Forwarded-For is ignored, so all clients of the proxy share one rate limit; start with --trust-proxy",
      );
    }

    const moved = cache.moved();
    if (moved && redirectOldAddress(moved, request, response)) return count(response);

    const { url = "/" } = request;
    const queryAt = url.indexOf("?");
    const path = queryAt === -1 ? url : url.slice(0, queryAt);
    const isRead = method === "GET" || method === "HEAD";
    const isBlocked = isRead && cache.isBlocked(headers["user-agent"] ?? "") && !ALWAYS_OPEN.test(path);
    if (isRead && (headers["content-length"] !== undefined || headers["transfer-encoding"] !== undefined))
      abandonBody(request);
    const isPlainRead = isRead && headers.range === undefined && !(cache.isFederated() && asksForActivities(request));
    const look = queryAt === -1 ? cache.cached : cache.cachedDespiteQuery;
    const cached = isPlainRead && !isBlocked ? look(path) : undefined;
    if (cached) {
      cacheHits += 1;
      send(request, response, cached);
      return count(response);
    }

    request.socket.setTimeout(SILENCE_MS);
    response.on("finish", () => count(response));
    if (isBlocked)
      return sendError(request, response, new HttpError(403, "This site does not serve your crawler; see /robots.txt"));
    // A proxy may keep or strip the site's sub-path.
    const base = cache.base();
    if (base && path === base)
      return void response.writeHead(301, { Location: `${base}/${url.slice(base.length)}` }).end();
    if (base && path.startsWith(`${base}/`)) request.url = url.slice(base.length);
    backstop.run(
      request,
      response,
      () => route(request, response),
      (error) => fail(request, response, url, error),
    );
  };

  const listener: RequestListener = (request, response) => {
    try {
      respond(request, response);
    } catch (error) {
      fail(request, response, request.url ?? "", error);
    }
  };
  return { listener, counts, close: backstop.close };
}
