import { hash } from "node:crypto";
import { createPassStore } from "../../db/passes.js";
import { HttpError } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { ApiError } from "./api.js";
import type { AuthorizationRequest } from "./authorization-request.js";

/** What the owner approved. */
type Grant = Omit<AuthorizationRequest, "state">;

const REQUIRED = ["code", "client_id", "redirect_uri"];
/** RFC 7636, section 4.1. */
const VERIFIER = /^[\w.~-]{43,128}$/;

export const invalidGrant = (message: string) => new ApiError(400, message, { error: "invalid_grant" });

function checkVerifier(verifier: string, challenge: string): void {
  // The challenge may have been removed from the client's request on its way (RFC 9700, section 4.8).
  if (verifier && !challenge) throw invalidGrant("This code was issued without a code_challenge. Sign in again.");
  if (!challenge) return;
  if (!verifier) throw new HttpError(400, "The request has no code_verifier.");
  if (!VERIFIER.test(verifier) || hash("sha256", verifier, "base64url") !== challenge)
    throw invalidGrant("The code_verifier does not match the code_challenge.");
}

export function createCodes({ guards, onAppDb }: FeatureParts) {
  const passes = onAppDb(createPassStore);
  return {
    issue: (keyId: string, { clientId, redirectUri, challenge, scopes }: Grant): string =>
      passes.issue("code", keyId, JSON.stringify({ clientId, redirectUri, challenge, scopes })),

    /** A code is used up even by an attempt that fails. `keyId` is the key that approved it. */
    redeem(form: URLSearchParams): Grant & { keyId: string } {
      if ((form.get("grant_type") || "authorization_code") !== "authorization_code")
        throw new ApiError(400, "The grant_type must be authorization_code.", { error: "unsupported_grant_type" });
      const missing = REQUIRED.find((name) => !form.get(name));
      if (missing) throw new HttpError(400, `The request has no ${missing}.`);

      const pass = passes.take("code", form.get("code") ?? "");
      if (!pass || !guards.keyWithId(pass.keyId))
        throw invalidGrant("This code is not valid, has expired or was used already. Sign in again.");
      const grant: Grant = JSON.parse(pass.details);
      if (URL.parse(form.get("client_id") ?? "")?.href !== new URL(grant.clientId).href)
        throw invalidGrant("This code was issued to another client_id.");
      if (form.get("redirect_uri") !== grant.redirectUri)
        throw invalidGrant("This code was issued for another redirect_uri.");
      checkVerifier(form.get("code_verifier") ?? "", grant.challenge);
      return { ...grant, keyId: pass.keyId };
    },
  };
}
