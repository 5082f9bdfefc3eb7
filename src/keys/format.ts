import { hash, randomBytes } from "node:crypto";

export const SCOPES = ["paste", "push", "metrics", "admin", "write"] as const;
export type KeyScope = (typeof SCOPES)[number];

/** `ink_ID_SECRETCHECK`: 65 characters, within the 72 bytes that bcrypt reads. The secret is 160 random bits. */
const KEY = /^(ink_([0-9a-f]{12})_[0-9a-f]{40})([0-9a-f]{8})$/;

const checksum = (body: string) => hash("sha256", body).slice(0, 8);

export function makeKey(): { id: string; key: string } {
  const id = randomBytes(6).toString("hex");
  const body = `ink_${id}_${randomBytes(20).toString("hex")}`;
  return { id, key: body + checksum(body) };
}

/** Returns null for a malformed key, so that a typo or a guess does not run bcrypt. */
export function idOf(key: string): string | null {
  const [, body = "", id = null, check] = KEY.exec(key) ?? [];
  return check === checksum(body) ? id : null;
}

export function withoutKeys(text: string): string {
  return text.replace(/ink(?:_|%5f)[\w%]{12,}/gi, "[key]");
}
