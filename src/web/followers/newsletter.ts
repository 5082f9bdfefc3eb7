import { type Request, type RequestHandler, type Response, Router } from "express";
import { cleanAddress } from "../../content/mail-address.js";
import { createSubscriptions } from "../../followers/newsletter/subscriptions.js";
import { type NewsletterContext, newsletterPage } from "../../pages/newsletter-page.js";
import type { FeatureParts } from "../feature-parts.js";
import { queryOf, readBody, readForm } from "../http/form.js";
import { SECURITY } from "../http/headers.js";
import { sendPrivatePage } from "../http/private-page.js";

const MAX_BYTES = 8192;
/** These pages' addresses are secrets, so they allow no script and send no Referer. */
const SECRET = {
  "Referrer-Policy": "no-referrer",
  "Content-Security-Policy": `${SECURITY["Content-Security-Policy"]}; script-src 'none'`,
};

const LINKS = {
  confirm: { label: "newsletter_confirm", state: "subscribed", done: "newsletter_confirmed" },
  unsubscribe: { label: "unsubscribe", state: "unsubscribed", done: "unsubscribed" },
} as const;

export function routes({ cache, guards, onAppDb, sendsMail }: FeatureParts): Router {
  const subscriptions = onAppDb(createSubscriptions);
  function show(request: Request, response: Response, status: number, facts: NewsletterContext): void {
    const html = cache.withLive((edition) => newsletterPage(edition, facts));
    sendPrivatePage(request, response, status, html, SECRET);
  }

  /** Mail scanners follow links, so only a POST acts. */
  const link =
    (action: keyof typeof LINKS): RequestHandler =>
    async (request, response) => {
      const { label, state, done } = LINKS[action];
      const token = queryOf(request).get("token") ?? "";
      const subscriber = subscriptions.linkedBy(action, token);
      // A provider sends all of its users' one-click requests from a few addresses.
      if (!subscriber || request.method !== "POST") guards.spend(request, "search");
      await readBody(request, MAX_BYTES);
      if (!subscriber) return show(request, response, 404, { message: "link_expired", hasForm: action === "confirm" });
      if (request.method === "POST") {
        subscriptions.setState(subscriber, state);
        return show(request, response, 200, { message: done });
      }
      const path = cache.withLive((edition) => edition.href(`/-/${action}`));
      show(request, response, 200, {
        address: subscriber.address,
        button: { label, action: `${path}?token=${token}` },
      });
    };

  return Router()
    .get("/-/subscribe", (request, response) => {
      guards.spend(request, "search");
      show(request, response, 200, sendsMail ? { hasForm: true } : { message: "newsletter_unavailable" });
    })
    .post("/-/subscribe", async (request, response) => {
      guards.spend(request, "search");
      const { email: typed = "", subject: trap = "" } = await readForm(request, MAX_BYTES);
      const refuse = (status: number, message: NewsletterContext["message"]) =>
        show(request, response, status, { message, address: typed, hasForm: true });
      const address = cleanAddress(typed);
      if (trap.trim() !== "") return refuse(400, "comment_trapped");
      if (!address) return refuse(400, "newsletter_bad_address");
      if (!sendsMail) return refuse(503, "newsletter_unavailable");
      const result = guards.wait(request, "subscribe") > 0 ? "busy" : subscriptions.ask(address);
      if (result === "busy") return refuse(429, "comment_busy");
      show(request, response, 200, { message: result === "asked" ? "newsletter_sent" : "newsletter_repeated" });
    })
    .all("/-/confirm", link("confirm"))
    .all("/-/unsubscribe", link("unsubscribe"));
}
