import { hash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { KeyRow, KeyStore } from "../db/keys.js";
import { UserError } from "../support/errors.js";
import { lazyPackage } from "../support/lazy.js";
import { createSingleFlight } from "../support/queue.js";
import type { Throttle } from "../support/throttle.js";
import { idOf, type KeyScope, makeKey } from "./format.js";

const bcrypt = lazyPackage<typeof import("bcrypt")>("bcrypt");

const BCRYPT_COST = 10;
const NOTE_USE_EVERY_MS = 60_000;

export interface Key {
  id: string;
  name: string;
  scopes: string[];
  /** Set for an IndieAuth token: the URL of its client. */
  clientId?: string;
}

/** `wait` is in seconds, and above 0 when the client has failed too often. */
export type Verdict = { key: Key } | { key: null; wait: number };

/** Returns the key itself, which is stored nowhere, and the row that stands for it. */
export async function makeKeyRow(scopes: string[]) {
  const { id, key } = makeKey();
  const row = { id, hash: await bcrypt().hash(key, BCRYPT_COST), scopes: scopes.join(","), createdAt: Date.now() };
  return { key, row };
}

export async function addKey(store: KeyStore, name: string, scopes: KeyScope[]): Promise<string> {
  const { key, row } = await makeKeyRow(scopes);
  if (!store.add({ ...row, name, issuedBy: null, clientId: null }))
    throw new UserError(`there is a key named ${name} already; choose another name, or revoke that one first`);
  return key;
}

export function createKeyring(store: KeyStore, failures: Throttle) {
  const knownGood = new LRUCache<string, true>({ max: 1000 });
  const sharing = createSingleFlight<number | boolean>();

  /** Returns whether the key matches, or the seconds to wait. Attempts are limited per client and key. */
  async function compare(presented: string, stored: string, bucket: string): Promise<number | boolean> {
    const wait = failures.take(bucket);
    if (wait > 0) return wait;
    const matches = await bcrypt().compare(presented, stored);
    if (matches) failures.refund(bucket);
    return matches;
  }

  function use(row: KeyRow): Key {
    if (Date.now() - (row.usedAt ?? 0) > NOTE_USE_EVERY_MS) {
      try {
        store.markUsed(row.id, Date.now());
      } catch {
        // On a full disk the owner must still be able to delete pastes.
      }
    }
    return { id: row.id, name: row.name, scopes: row.scopes.split(","), clientId: row.clientId ?? undefined };
  }

  return {
    /** The key that a pass stands for, unless it has been revoked. */
    withId(id: string): Key | undefined {
      const row = store.find(id);
      return row && use(row);
    },

    /** Reads the key's row every time, so that revoking it in another process takes effect at once. */
    async verify(presented: string, client: string): Promise<Verdict> {
      const row = store.find(idOf(presented) ?? "");
      // Attackers do not know a key id, so their failures never use up the owner's attempts, even from the same
      // address.
      if (!row) return { key: null, wait: failures.take(client) };

      const digest = hash("sha256", presented + row.hash);
      if (!knownGood.has(digest)) {
        const outcome = await sharing(digest, () => compare(presented, row.hash, `${client} ${row.id}`));
        if (outcome !== true) return { key: null, wait: Number(outcome) };
        knownGood.set(digest, true);
      }
      return { key: use(row) };
    },
  };
}
