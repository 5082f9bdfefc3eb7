import type { KeyObject } from "node:crypto";
import { readFileSync } from "node:fs";
import { type Request, type Response, Router } from "express";
import { createSecrets } from "../../db/secrets.js";
import { createActivities } from "../../followers/fediverse/activities.js";
import { createCollections, isFederated, webfinger } from "../../followers/fediverse/collections.js";
import { actorDocument, keyIdOf, withContext } from "../../followers/fediverse/documents.js";
import { blocked, receiveActivity } from "../../followers/fediverse/inbox.js";
import { createMoves } from "../../followers/fediverse/moves.js";
import { createRemoteActors } from "../../followers/fediverse/remote-actors.js";
import {
  claimedKeyId,
  publicPem,
  type SignedRequest,
  signedHeaders,
  siteKey,
} from "../../followers/fediverse/signatures.js";
import type { Edition } from "../../pages/edition.js";
import { entryAtPath } from "../../pages/entries/at-address.js";
import { ACTIVITY_JSON, actorId } from "../../pages/fediverse.js";
import { addressRule, createClient } from "../../remote/client.js";
import { withoutFragment } from "../../replies/text.js";
import { packaged } from "../../support/paths.js";
import type { FeatureParts } from "../feature-parts.js";
import { asksForActivities } from "../http/accept.js";
import { queryOf, readBody } from "../http/form.js";
import { NO_STORE, REVALIDATE, SECURITY } from "../http/headers.js";
import { represent, send } from "../http/representation.js";
import { oldAddressOf } from "../old-addresses.js";

const MAX_BYTES = 256 * 1024;
const OPEN = { ...SECURITY, ...NO_STORE, "Access-Control-Allow-Origin": "*" };

export function routes({ cache, guards, onAppDb, sync, allowPrivateFetch }: FeatureParts): Router {
  const secrets = onAppDb(createSecrets);
  const collections = onAppDb(createCollections);
  const activities = onAppDb(createActivities);
  const moves = onAppDb(createMoves);
  const { withLive } = cache;
  let made: Promise<KeyObject> | undefined;
  function key(): Promise<KeyObject> {
    made ??= siteKey(secrets).catch((error) => {
      made = undefined;
      throw error;
    });
    return made;
  }
  const client = createClient({ allows: addressRule(allowPrivateFetch), maxBytes: MAX_BYTES, timeoutMs: 8000 });
  const actors = createRemoteActors(client, async () =>
    signedHeaders(await key(), withLive(keyIdOf), { accept: ACTIVITY_JSON }),
  );
  const headersOf = (request: Request) => request.headers as SignedRequest["headers"];

  /** An old address keeps its own actor and ids. */
  function siteOf(request: Request, live: Edition): Edition {
    const address = oldAddressOf(request);
    return address ? moves.siteAt(live, address) : live;
  }

  function serve(request: Request, response: Response, make: (edition: Edition) => object, type = ACTIVITY_JSON): void {
    guards.spend(request, "render");
    const document = withLive((live) => make(siteOf(request, live)));
    const json = JSON.stringify(type === ACTIVITY_JSON ? withContext(document) : document);
    send(request, response, represent(200, { ...OPEN, "Content-Type": `${type}; charset=utf-8` }, json));
  }

  /**
   * These documents are public, so no signature is required. A request that is signed by a blocked server is refused.
   */
  function serveUnlessBlocked(request: Request, response: Response, make: (edition: Edition) => object): void {
    const signer = claimedKeyId({ headers: headersOf(request) });
    if (signer && activities.isBlocked(withoutFragment(signer))) throw blocked();
    serve(request, response, make);
  }

  async function actor(request: Request, response: Response): Promise<void> {
    const pem = publicPem(await key());
    serve(request, response, (edition) => ({
      ...actorDocument(edition, pem),
      ...(oldAddressOf(request) && { movedTo: withLive(actorId) }),
    }));
  }

  return Router()
    .get("/.well-known/webfinger", (request, response) => {
      const resource = queryOf(request).get("resource");
      serve(request, response, (edition) => webfinger(edition, resource), "application/jrd+json");
    })
    .get("/-/actor", actor)
    .get("/-/avatar.png", (request, response) => {
      const headers = { ...SECURITY, ...REVALIDATE, "Content-Type": "image/png" };
      send(request, response, represent(200, headers, readFileSync(packaged("public", "fediverse", "avatar.png"))));
    })
    .get("/-/followers", (request, response) => serveUnlessBlocked(request, response, collections.followers))
    .get("/-/following", (request, response) => serveUnlessBlocked(request, response, collections.following))
    .get("/-/outbox", (request, response) => {
      const page = Number.parseInt(queryOf(request).get("page") ?? "", 10);
      serveUnlessBlocked(request, response, (edition) => collections.outbox(edition, page));
    })
    .get("/-/posts/:id", (request, response) =>
      serveUnlessBlocked(request, response, (edition) => collections.note(edition, request.params.id)),
    )
    .get("/-/quotes/:token", (request, response) =>
      serveUnlessBlocked(request, response, (edition) => collections.quoteApproval(edition, request.params.token)),
    )
    .post("/-/inbox", async (request, response) => {
      guards.spend(request, "inbox");
      const body = await readBody(request, MAX_BYTES);
      const url = withLive((live) => siteOf(request, live).absolute("/-/inbox"));
      const signed = { method: "POST", url, headers: headersOf(request) };
      await receiveActivity({ activities, actors, withLive }, signed, body);
      await sync();
      response.writeHead(202, OPEN).end();
    })
    .use(async (request, response, next) => {
      // This handles a page's address that was pasted into a fediverse client.
      if (!asksForActivities(request) || request.method !== "GET") return next();
      if (request.path === "/") return actor(request, response);
      guards.spend(request, "render");
      const entry = withLive((edition) => entryAtPath(edition, request.path));
      if (!isFederated(entry)) return next();
      serveUnlessBlocked(request, response, (edition) => collections.note(edition, entry.identity));
    });
}
