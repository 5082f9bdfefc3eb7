import type { IncomingMessage } from "node:http";
import type { KeyStore } from "../db/keys.js";
import type { KeyScope } from "../keys/format.js";
import { createKeyring, type Key } from "../keys/keyring.js";
import { HttpError, tooManyRequests } from "../support/errors.js";
import { createThrottle, NO_THROTTLE } from "../support/throttle.js";
import { clientAddress, networkOf } from "./http/client-address.js";

/** These limits are per client, and far above what a person needs. */
const ALLOWANCES = {
  render: { burst: 1000, perSecond: 20 },
  search: { burst: 60, perSecond: 2 },
  picture: { burst: 300, perSecond: 3 },
  key: { burst: 10, perSecond: 0.2 },
  comment: { burst: 10, perSecond: 1 / 30 },
  mention: { burst: 60, perSecond: 0.5 },
  subscribe: { burst: 10, perSecond: 1 / 600 },
  inbox: { burst: 300, perSecond: 5 },
  /** Admin forms from someone who is not signed in. */
  signIn: { burst: 30, perSecond: 0.2 },
  /** IndieAuth and Micropub forms that are read before their sender is known. */
  token: { burst: 120, perSecond: 1 },
  /** For each key: saves, and previews or uploads. */
  save: { burst: 60, perSecond: 0.5 },
  draft: { burst: 120, perSecond: 1 },
  /** For all clients together: the forms that are stored or rendered. */
  form: { burst: 200, perSecond: 20 },
};

type Work = Exclude<keyof typeof ALLOWANCES, "key">;

export interface GuardOptions {
  rateLimit: boolean;
  proxies: number;
}

/** The key in an Authorization header: bare, Bearer, or Basic's password. */
export function presentedKey({ headers }: IncomingMessage): string | undefined {
  const [, scheme = "", value] = /^(?:(bearer|basic)\s+)?(.+)$/i.exec(headers.authorization?.trim() ?? "") ?? [];
  if (value === undefined || scheme.toLowerCase() !== "basic") return value;
  const [user, ...password] = Buffer.from(value, "base64").toString().split(":");
  return password.join(":") || user;
}

export function createGuards(keys: KeyStore, { rateLimit, proxies }: GuardOptions) {
  const throttleOf = (work: keyof typeof ALLOWANCES) => (rateLimit ? createThrottle(ALLOWANCES[work]) : NO_THROTTLE);
  const throttles = new Map(Object.keys(ALLOWANCES).map((work) => [work, throttleOf(work as Work)]));
  const keyring = createKeyring(keys, throttleOf("key"));
  const clientOf = (request: IncomingMessage) => networkOf(clientAddress(request, proxies));

  /** Charges a client for costly work. Returns 0, or the seconds that it has to wait. */
  const wait = (request: IncomingMessage, work: Work) => throttles.get(work)?.take(clientOf(request)) ?? 0;

  /** Returns undefined for a wrong key, and throws 429 after too many of those. */
  async function identify(request: IncomingMessage, presented: string | undefined): Promise<Key | undefined> {
    if (!presented) return undefined;
    const verdict = await keyring.verify(presented.trim(), clientOf(request));
    if (!verdict.key && verdict.wait > 0) throw tooManyRequests(verdict.wait);
    return verdict.key ?? undefined;
  }

  return {
    identify,
    keyWithId: keyring.withId,
    clientOf,
    wait,
    waitForAll: (work: Work) => throttles.get(work)?.take("") ?? 0,

    /** Charges a client, or throws 429. */
    spend(request: IncomingMessage, work: Work): void {
      const seconds = wait(request, work);
      if (seconds > 0) throw tooManyRequests(seconds);
    },

    /** Charges a key, or throws 429. */
    spendAs({ id }: Key, work: Work): void {
      const seconds = throttles.get(work)?.take(id) ?? 0;
      if (seconds > 0) throw tooManyRequests(seconds);
    },

    async authorise(request: IncomingMessage, scope: KeyScope, presented: string | undefined): Promise<Key> {
      // Git sends its password only when challenged with Basic. A browser would answer that with a dialog.
      const denied = new HttpError(401, "Access Denied", {
        "WWW-Authenticate": `${scope === "paste" ? "Bearer" : "Basic"} realm="inkhook"`,
      });
      const key = await identify(request, presented);
      if (!key) throw denied;
      if (!key.scopes.includes(scope)) throw new HttpError(403, `Access Denied: this key lacks the ${scope} scope`);
      return key;
    },
  };
}

export type Guards = ReturnType<typeof createGuards>;
