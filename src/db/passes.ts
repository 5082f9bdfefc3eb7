import { hash, randomBytes } from "node:crypto";
import { DAY, MINUTE } from "../support/durations.js";
import { type Db, queries } from "./open.js";

/** How long each kind of pass lasts. */
export const LIFETIMES = { "sign-in": 90 * DAY, link: 15 * MINUTE, code: 10 * MINUTE };

export type PassKind = keyof typeof LIFETIMES;

export interface Pass {
  keyId: string;
  details: string;
  expiresAt: number;
}

const digest = (secret: string) => hash("sha256", secret);

/** Secrets that stand for a key for a while. Only their hashes are stored. */
export function createPassStore(db: Db) {
  const sql = queries(db);
  const columns = "key_id AS keyId, details, expires_at AS expiresAt";
  const isValid = "hash = ? AND kind = ? AND expires_at > ?";
  return {
    /** Returns the secret. */
    issue(kind: PassKind, keyId: string, details = ""): string {
      const secret = randomBytes(24).toString("base64url");
      const now = Date.now();
      sql.run("DELETE FROM passes WHERE expires_at <= ?", now);
      sql.run("INSERT INTO passes VALUES (?, ?, ?, ?, ?)", digest(secret), kind, keyId, details, now + LIFETIMES[kind]);
      return secret;
    },

    find: (kind: PassKind, secret: string) =>
      sql.one<Pass>(`SELECT ${columns} FROM passes WHERE ${isValid}`, digest(secret), kind, Date.now()),

    /** Ends a pass. If two processes take one at once, only one of them gets it. */
    take: (kind: PassKind, secret: string) =>
      sql.one<Pass>(`DELETE FROM passes WHERE ${isValid} RETURNING ${columns}`, digest(secret), kind, Date.now()),

    renew(kind: PassKind, secret: string): void {
      sql.run("UPDATE passes SET expires_at = ? WHERE hash = ?", Date.now() + LIFETIMES[kind], digest(secret));
    },
  };
}
