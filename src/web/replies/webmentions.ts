import { Router } from "express";
import { createMentionReceiver } from "../../replies/mentions/receive.js";
import { HttpError, tooManyRequests } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { readForm } from "../http/form.js";
import { NO_STORE, PLAIN, SECURITY } from "../http/headers.js";

const MAX_BYTES = 16 * 1024;

export function routes({ cache, guards, onAppDb }: FeatureParts): Router {
  const mentions = onAppDb(createMentionReceiver);
  return Router()
    .post("/-/webmention", async (request, response) => {
      const wait = guards.wait(request, "mention") || guards.waitForAll("form");
      if (wait > 0) throw tooManyRequests(wait);
      const { source, target } = await readForm(request, MAX_BYTES);
      cache.withLive((edition) => mentions.receive(edition, source, target));
      response
        .writeHead(202, { ...SECURITY, ...NO_STORE, "Content-Type": PLAIN })
        .end("The Webmention will be verified, and will appear once it is approved.\n");
    })
    .all("/-/webmention", () => {
      throw new HttpError(405, "POST a form with source and target to send a Webmention", { Allow: "POST" });
    });
}
