import type { ServerResponse } from "node:http";
import { type ErrorRequestHandler, type RequestHandler, Router } from "express";
import { HttpError } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { abandonBody, asHttpError } from "../http/errors.js";
import { NO_STORE, SECURITY } from "../http/headers.js";
import { loggableUrl } from "../http/secrets.js";

/** Clients that run in a browser are on other origins. Any may call, because no cookie is ever accepted. */
const HEADERS = {
  ...SECURITY,
  ...NO_STORE,
  "Access-Control-Allow-Origin": "*",
  "Access-Control-Expose-Headers": "Location, Retry-After, WWW-Authenticate",
};
const PREFLIGHT = {
  "Access-Control-Allow-Methods": "GET, POST",
  "Access-Control-Allow-Headers": "Authorization, Content-Type",
  "Access-Control-Max-Age": "86400",
};
const CODES: Record<number, string> = {
  403: "forbidden",
  409: "conflict",
  429: "slow_down",
  503: "temporarily_unavailable",
};

/** A refusal with one of the error codes of OAuth or Micropub. */
export class ApiError extends HttpError {
  constructor(
    status: number,
    message: string,
    readonly body: { error: string; scope?: string },
    headers?: Record<string, string>,
  ) {
    super(status, message, headers);
  }
}

export function sendJson(response: ServerResponse, status: number, body?: object, headers = {}): void {
  const type = body && { "Content-Type": "application/json" };
  response.writeHead(status, { ...HEADERS, ...type, ...headers }).end(body && JSON.stringify(body));
}

/** `endpoints` has the handlers of each path. Errors are sent as JSON, in the form that OAuth and Micropub share. */
export function jsonApi(
  { onFailure }: FeatureParts,
  endpoints: Record<string, { GET?: RequestHandler; POST?: RequestHandler }>,
): Router {
  const router = Router({ caseSensitive: true });
  for (const [path, { GET, POST }] of Object.entries(endpoints)) {
    if (GET) router.get(path, GET);
    if (POST) router.post(path, POST);
    const allowed = [GET && "GET", POST && "POST"].filter(Boolean).join(", ");
    router.all(path, (request, response) => {
      if (request.method !== "OPTIONS") throw new HttpError(405, `This endpoint takes ${allowed}`, { Allow: allowed });
      sendJson(response, 204, undefined, PREFLIGHT);
    });
  }
  const sendRefusal: ErrorRequestHandler = (error, request, response, next) => {
    if (response.headersSent) return next(error);
    const { status, message, headers } = asHttpError(error);
    if (status >= 500 && !(error instanceof ApiError)) onFailure(error, loggableUrl(request.originalUrl));
    const code = CODES[status] ?? (status < 500 ? "invalid_request" : "server_error");
    const body = error instanceof ApiError ? error.body : { error: code };
    sendJson(response, status, { ...body, error_description: message }, headers);
    abandonBody(request);
  };
  return router.use(sendRefusal);
}
