import { type ErrorRequestHandler, type RequestHandler, Router } from "express";
import { HttpError } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { abandonBody } from "../http/errors.js";
import { assetRoutes } from "./assets.js";
import { ADDRESS, createDispatcher } from "./dispatch.js";
import { createFrame } from "./frame.js";
import { isBrowserWindow, isOwnWindow } from "./isolation.js";
import { signInRoutes } from "./sign-in-routes.js";
import { createSignIns } from "./sign-ins.js";

const NEEDS_WINDOW =
  "Open this address in a window of its own. If it is in one, a service worker is in the way; clear this site's data in the browser";

/** A script may post to a section, because that takes a token, which it can get only from an admin page. */
const requireOwnWindow: RequestHandler = (request, _, next) => {
  const needsWindow = request.method !== "POST" || request.path.startsWith("/-/admin/sign-");
  if (needsWindow && !isOwnWindow(request)) throw new HttpError(403, NEEDS_WINDOW);
  next();
};

export function routes(parts: FeatureParts): Router {
  const signIns = createSignIns(parts);
  const frame = createFrame(parts);
  const dispatcher = createDispatcher(parts, frame);

  const answer: RequestHandler = async (request, response) => {
    const viewer = await signIns.viewerOf(request, response);
    response.locals.viewer = viewer;
    const isPost = request.method === "POST";
    if (isPost && !viewer.key) parts.guards.spend(request, "signIn");
    const form = isPost ? await dispatcher.readForm(request, response, viewer.key) : undefined;
    frame.send(request, response, viewer, await dispatcher.answer(request, response, viewer, form));
  };

  /** An installed app has no address bar, so a line of plain text would be a dead end. */
  const showRefusal: ErrorRequestHandler = (error, request, response, next) => {
    if (!(error instanceof HttpError) || error.status >= 500 || !isBrowserWindow(request) || response.headersSent)
      return next(error);
    const { status, headers, message } = error;
    const page = { template: "refusal.njk", title: status === 404 ? "Not found" : "Refused", status };
    frame.send(request, response.set(headers), response.locals.viewer ?? {}, { ...page, context: { message } });
    abandonBody(request);
  };

  return Router({ caseSensitive: true })
    .use(assetRoutes(parts), requireOwnWindow, signInRoutes(parts, frame, dispatcher))
    .get(ADDRESS, answer)
    .post(ADDRESS, answer)
    .use(showRefusal);
}
