import { type Request, type Response, Router } from "express";
import { LIFETIMES } from "../../db/passes.js";
import type { Key } from "../../keys/keyring.js";
import { MINUTE } from "../../support/durations.js";
import { HttpError } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { queryOf, readFields } from "../http/form.js";
import type { Dispatcher } from "./dispatch.js";
import type { Frame } from "./frame.js";
import { isBrowserWindow, isUnprotectedBrowser, NEEDS_HTTPS } from "./isolation.js";
import type { Answer } from "./section.js";
import { SECTIONS, textLimitOf } from "./sections.js";
import { signInPage } from "./sign-in-page.js";
import { createSignIns } from "./sign-ins.js";
import { createTokens } from "./tokens.js";

const HOME = "/-/admin/";
const USED_LINK = `This link was used already, or is older than ${LIFETIMES.link / MINUTE} minutes. Enter the key, or make another link with \`inkhook key link NAME\`.`;
const WRONG_KEY = "This key is not valid. Check it, or make another with `inkhook key add`.";
/** The form may carry any section's form, percent-encoded. */
const MAX_BYTES = 3 * Math.max(...SECTIONS.map(textLimitOf)) + textLimitOf();

/** Anything but the address of a section is replaced by the first page. */
const nextOf = (form: URLSearchParams) =>
  /^\/-\/admin(?!\/sign-)(?:[/?][!-~]*)?$/.exec(form.get("next") ?? "")?.[0] ?? HOME;

export function signInRoutes(parts: FeatureParts, frame: Frame, dispatcher: Dispatcher): Router {
  const { cache, guards } = parts;
  const signIns = createSignIns(parts);
  const tokens = createTokens(parts);

  function scopeProblemOf(key: Key): string | undefined {
    const scopes = [...new Set(dispatcher.available().map(({ scope }) => scope))];
    if (scopes.some((scope) => key.scopes.includes(scope))) return undefined;
    return `The key ${key.name} lacks the ${scopes.join(" or ")} scope. Make one with: inkhook key add NAME --scope ${scopes.join(",")}`;
  }

  async function signIn(request: Request, response: Response): Promise<void> {
    guards.spend(request, "signIn");
    const form = await readFields(request, MAX_BYTES);
    const next = nextOf(form);
    const kept = form.get("kept") ?? undefined;
    const refuse = (status: number, problem: string) =>
      frame.send(request, response, {}, signInPage(request, response, { status, next, kept, problem }));
    if (isUnprotectedBrowser(request)) return refuse(403, NEEDS_HTTPS);
    if (!tokens.isLocal(request)) return refuse(403, "This form came from another site. Enter your key here.");

    const link = form.get("link");
    let key: Key | undefined;
    try {
      key = link ? signIns.keyOfLink(link) : await guards.identify(request, form.get("key") ?? "");
    } catch (error) {
      // The form is shown again, so that what it carries is not lost.
      if (!(error instanceof HttpError) || error.status !== 429) throw error;
      response.set(error.headers);
      return refuse(429, `${error.message}.`);
    }
    if (!key) return refuse(401, link ? USED_LINK : WRONG_KEY);
    const problem = scopeProblemOf(key);
    if (problem) return refuse(403, problem);

    const viewer = signIns.begin(request, response, key);
    if (!kept) return frame.send(request, response, viewer, { seeOther: cache.base() + next });
    request.url = next;
    const answer = await dispatcher.answer(request, response, viewer, new URLSearchParams(kept), true);
    frame.send(request, response, viewer, answer);
  }

  /** A scanner or a chat app may fetch the link first, so only a browser's own window uses it up. */
  async function openLink(request: Request, response: Response): Promise<Answer> {
    const link = queryOf(request).get("link") || undefined;
    if (!link || !isBrowserWindow(request) || request.method === "HEAD" || request.headers["sec-purpose"])
      return signInPage(request, response, { status: 200, next: HOME, link });
    guards.spend(request, "signIn");
    const key = signIns.keyOfLink(link);
    if (key) signIns.begin(request, response, key);
    else if (!(await signIns.viewerOf(request, response)).key)
      return signInPage(request, response, { status: 401, next: HOME, problem: USED_LINK });
    return { seeOther: frame.href(""), notice: key && { text: `You are signed in as ${key.name}.` } };
  }

  async function signOut(request: Request, response: Response): Promise<Answer> {
    const { key } = await signIns.viewerOf(request, response);
    const form = await readFields(request, textLimitOf());
    // Another site's form arrives without the cookie, but the response could still remove it.
    if (key ? !tokens.isGenuine(request, key, form) : !tokens.isLocal(request))
      throw new HttpError(403, "Use the admin pages' button to sign out");
    signIns.end(request, response);
    return { seeOther: frame.href("sign-in"), notice: { text: "You are signed out." } };
  }

  const sending = (answer: typeof openLink) => async (request: Request, response: Response) =>
    frame.send(request, response, {}, await answer(request, response));
  return Router({ caseSensitive: true })
    .get("/-/admin/sign-in", sending(openLink))
    .post("/-/admin/sign-in", signIn)
    .post("/-/admin/sign-out", sending(signOut));
}
