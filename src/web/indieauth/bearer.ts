import type { IncomingMessage } from "node:http";
import type { Key } from "../../keys/keyring.js";
import { allows, type TokenScope } from "../../keys/tokens.js";
import { HttpError } from "../../support/errors.js";
import type { Guards } from "../guards.js";
import { ApiError } from "./api.js";

const challenge = (error?: string) => ({
  "WWW-Authenticate": `Bearer realm="inkhook"${error ? `, error="${error}"` : ""}`,
});

/** Basic is ignored, like a cookie, because a browser would attach it to the requests of the blog's own scripts. */
export const bearerToken = ({ headers }: IncomingMessage): string | undefined =>
  /^bearer\s+(\S.*)$/i.exec(headers.authorization ?? "")?.[1];

/** Returns the key or token in a request's header, or in the `access_token` field of its form. */
export async function authenticate(guards: Guards, request: IncomingMessage, form?: URLSearchParams): Promise<Key> {
  // RFC 6750, section 2, allows only one place, but Quill sends its token in both.
  const [token, ...others] = new Set([bearerToken(request), ...(form?.getAll("access_token") ?? [])].filter(Boolean));
  if (others.length > 0) throw new HttpError(400, "The request has different access tokens. Send only one.");
  const key = await guards.identify(request, token);
  if (key) return key;
  const message = token
    ? "This access token is not valid, or has been revoked. Sign in again."
    : "Send an access token, as `Authorization: Bearer TOKEN` or in a form's `access_token` field, before any file.";
  throw new ApiError(401, message, { error: "unauthorized" }, challenge(token && "invalid_token"));
}

/** Throws unless the key has one of the scopes. The error names the first. */
export function requireScope(key: Key, scope: TokenScope, ...others: TokenScope[]): void {
  if ([scope, ...others].some((one) => allows(key, one))) return;
  const message = key.clientId
    ? `This token lacks the ${scope} scope. Sign in again, and allow it.`
    : `The key ${key.name} lacks the write scope. Make one with: inkhook key add NAME --scope write`;
  // Micropub, section 3.8, has 401 where RFC 6750 has 403.
  throw new ApiError(401, message, { error: "insufficient_scope", scope }, challenge("insufficient_scope"));
}
