import type { Request, Response } from "express";
import type { Paste } from "../../db/pastes.js";
import type { Edition } from "../../pages/edition.js";
import { type PasteFormState, pasteForm } from "../../pages/paste/pages.js";
import type { PasteBin } from "../../paste/bin.js";
import { HttpError } from "../../support/errors.js";
import type { Guards } from "../guards.js";
import { abandonBody } from "../http/errors.js";
import { queryOf } from "../http/form.js";
import { seeOther } from "../http/private-page.js";
import type { ResponseCache } from "../response-cache.js";
import { describePaste, sendPastePage } from "./responses.js";

const MAX_MADE = 32;
const GONE = "A paste of this upload has since expired, or been read or deleted.";

/**
 * Redirects, so that reloading the result stores nothing. The address has the ids of the pastes' files, which only the
 * uploader learns. With their names, anyone who was sent a one-shot could see its file name without using it up.
 */
export const showMade = (response: Response, site: Edition, pastes: Paste[]): void =>
  seeOther(response, `${site.href("/paste")}?made=${pastes.map(({ file }) => file).join(",")}`);

export function showForm(
  request: Request,
  response: Response,
  { cache, guards, bin }: { cache: ResponseCache; guards: Guards; bin: PasteBin },
): void {
  guards.spend(request, "render");
  const files = queryOf(request).get("made")?.split(",", MAX_MADE) ?? [];
  const pastes = files.flatMap((file) => bin.withFile(file) ?? []);
  const problem = pastes.length < files.length ? GONE : undefined;
  const html = cache.withLive((edition) =>
    pasteForm(edition, { made: pastes.map((paste) => describePaste(edition, paste)), problem }),
  );
  sendPastePage(request, response, html);
}

/** Shows the form again with the reason. Throws if that has to be plain text. */
export function showRefusal(
  request: Request,
  response: Response,
  { cache, guards }: { cache: ResponseCache; guards: Guards },
  error: unknown,
  fields: Map<string, string>,
): void {
  // A failure of the server has to reach the log. The quota is the only refusal with a status above 500.
  if (!(error instanceof HttpError) || (error.status >= 500 && error.status !== 507)) throw error;
  if (guards.wait(request, "render") > 0) throw error;
  const render = (state: PasteFormState) => cache.withLive((edition) => pasteForm(edition, state));
  const typed = Object.fromEntries(fields);
  const problem = error.status === 401 ? "Access Denied: this key is not valid" : error.message;
  const html = render({ typed, problem: `${problem}.` });
  // The blog's own template may not show the reason.
  if (html === render({ typed })) throw error;
  sendPastePage(request, response.set(error.headers), html, error.status);
  abandonBody(request);
}
