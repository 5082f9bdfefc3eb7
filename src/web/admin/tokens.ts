import type { Request } from "express";
import { createSecrets } from "../../db/secrets.js";
import type { Key } from "../../keys/keyring.js";
import type { FeatureParts } from "../feature-parts.js";
import { isFromHere } from "./isolation.js";

const PURPOSE = "admin form";

/** A browser attaches its credentials to anyone's form, so ours carry a token that only the admin pages show. */
export function createTokens({ cache, onAppDb }: FeatureParts) {
  const secrets = onAppDb(createSecrets);
  const isLocal = (request: Request) => cache.withLive(({ origin }) => isFromHere(request, origin));
  return {
    isLocal,
    of: (key: Key) => secrets.sign(PURPOSE, key.id),
    isGenuine: (request: Request, key: Key, form: URLSearchParams) =>
      isLocal(request) && secrets.isSigned(PURPOSE, key.id, form.get("token") ?? ""),
  };
}
