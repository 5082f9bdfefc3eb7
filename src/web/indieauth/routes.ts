import type { Request, Response, Router } from "express";
import { createKeyStore } from "../../db/keys.js";
import type { Key } from "../../keys/keyring.js";
import { ALL_SCOPES, addToken, allows } from "../../keys/tokens.js";
import { INDIEAUTH_PATHS } from "../../pages/endpoints.js";
import type { FeatureParts } from "../feature-parts.js";
import { queryOf, readFields } from "../http/form.js";
import { seeOther } from "../http/private-page.js";
import { ApiError, jsonApi, sendJson } from "./api.js";
import { authenticate, requireScope } from "./bearer.js";
import { createCodes, invalidGrant } from "./codes.js";
import { identityOf, metadataOf, profileFor } from "./identity.js";

const MAX_FORM_BYTES = 8 * 1024;

const scopesOf = (key: Key) => ALL_SCOPES.filter((scope) => allows(key, scope));

export function routes(parts: FeatureParts): Router {
  const { cache, guards, onAppDb } = parts;
  const keys = onAppDb(createKeyStore);
  const codes = createCodes(parts);
  const signedIn = (scopes: string[]) =>
    cache.withLive((live) => ({ me: identityOf(live), profile: profileFor(live, scopes) }));

  function readRequest(request: Request): Promise<URLSearchParams> {
    guards.spend(request, "token");
    return readFields(request, MAX_FORM_BYTES);
  }

  function describe(key: Key | undefined): object {
    const scope = key && scopesOf(key).join(" ");
    return scope ? { active: true, me: cache.withLive(identityOf), client_id: key.clientId, scope } : { active: false };
  }

  async function revoke(request: Request, response: Response, form: URLSearchParams): Promise<void> {
    const key = await guards.identify(request, form.get("token") ?? "");
    // Signing out of one client must not lock out the other devices that use a key.
    if (key && !key.clientId)
      throw new ApiError(400, "This is a key. Revoke it with `inkhook key revoke`.", {
        error: "unsupported_token_type",
      });
    if (key) keys.revoke(key.name, Date.now());
    sendJson(response, 200, {});
  }

  async function issueToken(request: Request, response: Response): Promise<void> {
    const form = await readRequest(request);
    // Clients from before 2022 revoke their tokens here.
    if (form.get("action") === "revoke") return revoke(request, response, form);
    const { keyId, clientId, scopes } = codes.redeem(form);
    if (scopes.length === 0)
      throw invalidGrant("No scope was granted. For signing in alone, redeem the code at the authorization endpoint.");
    const token = await addToken(keys, keyId, clientId, scopes);
    if (!token) throw invalidGrant("The key that approved this code has been revoked.");
    sendJson(response, 200, {
      access_token: token,
      token_type: "Bearer",
      scope: scopes.join(" "),
      ...signedIn(scopes),
    });
  }

  async function introspect(request: Request, response: Response): Promise<void> {
    const form = await readRequest(request);
    await authenticate(guards, request, form);
    sendJson(response, 200, describe(await guards.identify(request, form.get("token") ?? "")));
  }

  async function sendProfile(request: Request, response: Response): Promise<void> {
    const key = await authenticate(guards, request);
    requireScope(key, "profile");
    sendJson(response, 200, signedIn(scopesOf(key)).profile);
  }

  return jsonApi(parts, {
    [INDIEAUTH_PATHS.metadata]: { GET: (_, response) => sendJson(response, 200, cache.withLive(metadataOf)) },
    [INDIEAUTH_PATHS.authorization]: {
      // The owner's cookie is sent only to the admin pages.
      GET: (request, response) => seeOther(response, `${cache.base()}/-/admin/authorize?${queryOf(request)}`),
      POST: async (request, response) =>
        sendJson(response, 200, signedIn(codes.redeem(await readRequest(request)).scopes)),
    },
    [INDIEAUTH_PATHS.token]: {
      // Clients from before 2022 verify their tokens here.
      GET: async (request, response) => sendJson(response, 200, describe(await authenticate(guards, request))),
      POST: issueToken,
    },
    [INDIEAUTH_PATHS.revocation]: {
      POST: async (request, response) => revoke(request, response, await readRequest(request)),
    },
    [INDIEAUTH_PATHS.introspection]: { POST: introspect },
    [INDIEAUTH_PATHS.userinfo]: { GET: sendProfile },
  });
}
