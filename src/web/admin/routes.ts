import { type Request, type Response, Router } from "express";
import { createSecrets } from "../../db/secrets.js";
import { createOutboxOwner } from "../../followers/outbox/owner.js";
import { createModeration } from "../../replies/moderation.js";
import { HttpError, UserError } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { presentedKey } from "../guards.js";
import { type Form, queryOf, readForm } from "../http/form.js";
import { seeOther, sendPrivatePage } from "../http/private-page.js";
import { ADMIN_HEADERS, createAdminPage } from "./page.js";

const MAX_BYTES = 128 * 1024;
const TOKEN_PURPOSE = "admin form";

export function routes({ cache, guards, onAppDb, sync }: FeatureParts): Router {
  const page = onAppDb(createAdminPage);
  const moderation = onAppDb(createModeration);
  const secrets = onAppDb(createSecrets);
  const outbox = onAppDb(createOutboxOwner);

  /** A browser sends the key automatically, so requests from scripts in the blog's pages must be refused. */
  async function authorise(request: Request): Promise<string> {
    const { "sec-fetch-dest": destination = "document" } = request.headers;
    if (destination !== "document") throw new HttpError(403, "Open this address in a window of its own");
    return (await guards.authorise(request, "admin", presentedKey(request))).id;
  }

  function isFromHere({ headers }: Request): boolean {
    const { origin, host, "sec-fetch-site": site } = headers;
    if (site !== undefined && site !== "same-origin") return false;
    return origin === undefined || URL.parse(origin)?.host === host || origin === cache.withLive((live) => live.origin);
  }

  function act({ do: action = "", id: written, text = "" }: Form): void {
    const id = Number(written) || 0;
    const owner = () => cache.withLive(({ settings }) => settings.author || settings.title);
    const actions = new Map<string, () => unknown>([
      ["approve", () => moderation.approve([id])],
      ["delete", () => moderation.remove([id])],
      ["answer", () => moderation.answer(id, owner(), text)],
      ["block", () => moderation.blockSender(id)],
      ["block-text", () => moderation.blockText(text)],
      ["unblock", () => moderation.unblock(id)],
      ["send", () => outbox.send([id])],
      ["cancel", () => outbox.cancel([id])],
    ]);
    const chosen = actions.get(action);
    if (!chosen) throw new UserError("unknown action; use the buttons on this page");
    chosen();
  }

  function show(request: Request, response: Response, key: string, failed?: { problem: string; typed?: string }) {
    const token = secrets.sign(TOKEN_PURPOSE, key);
    const html = cache.withLive((edition) => page.render(edition, queryOf(request), { token, ...failed }));
    sendPrivatePage(request, response, failed ? 400 : 200, html, ADMIN_HEADERS);
  }

  return Router()
    .get("/-/admin", async (request, response) => {
      const key = await authorise(request);
      await sync();
      show(request, response, key);
    })
    .post("/-/admin", async (request, response) => {
      const key = await authorise(request);
      const form = await readForm(request, MAX_BYTES);
      if (!isFromHere(request) || !secrets.isSigned(TOKEN_PURPOSE, key, form.token))
        throw new HttpError(403, "This form did not come from the admin page; open the admin page and try again");
      try {
        act(form);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return show(request, response, key, { problem: error.message, typed: form.text });
      }
      await sync();
      const path = cache.withLive((edition) => edition.href("/-/admin"));
      seeOther(response, `${path}?${queryOf(request)}`.replace(/\?$/, ""));
    });
}
