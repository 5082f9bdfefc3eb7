import type { Request, Response } from "express";
import { createPassStore, LIFETIMES } from "../../db/passes.js";
import type { Key } from "../../keys/keyring.js";
import { DAY } from "../../support/durations.js";
import { succeeds } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { presentedKey } from "../guards.js";
import { cookiesNamed, setCookie } from "./cookies.js";
import type { Viewer } from "./frame.js";
import { createTokens } from "./tokens.js";

const COOKIE = "inkhook_sign_in";
const LIFETIME = LIFETIMES["sign-in"];

export function createSignIns(parts: FeatureParts) {
  const { cache, guards, onAppDb } = parts;
  const tokens = createTokens(parts);
  const viewerWith = (key: Key, hasCookie: boolean): Viewer => ({ key, hasCookie, token: tokens.of(key) });
  const passes = onAppDb(createPassStore);
  const setSignIn = (response: Response, secret: string) =>
    cache.withLive((live) => setCookie(response, live, COOKIE, secret, secret ? LIFETIME : 0));

  function end(request: Request): void {
    for (const secret of cookiesNamed(request, COOKIE)) passes.take("sign-in", secret);
  }

  return {
    /** A cookie comes first, because a browser cannot be made to forget a Basic password with the wrong scope. */
    async viewerOf(request: Request, response: Response): Promise<Viewer> {
      for (const secret of cookiesNamed(request, COOKIE)) {
        const pass = passes.find("sign-in", secret);
        const key = pass && guards.keyWithId(pass.keyId);
        if (!key) continue;
        const isDue = pass.expiresAt < Date.now() + LIFETIME - DAY;
        if (isDue && succeeds(() => passes.renew("sign-in", secret))) setSignIn(response, secret);
        return viewerWith(key, true);
      }
      const key = await guards.identify(request, presentedKey(request));
      return key ? viewerWith(key, false) : {};
    },

    /** Uses up a link from `key add --qr` or `key link`. */
    keyOfLink(secret: string): Key | undefined {
      const pass = passes.take("link", secret);
      return pass && guards.keyWithId(pass.keyId);
    },

    begin(request: Request, response: Response, key: Key): Viewer {
      end(request);
      setSignIn(response, passes.issue("sign-in", key.id));
      return viewerWith(key, true);
    },

    end(request: Request, response: Response): void {
      end(request);
      setSignIn(response, "");
    },
  };
}
