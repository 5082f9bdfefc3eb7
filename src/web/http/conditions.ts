import type { IncomingHttpHeaders } from "node:http";

/** The validators of a response. */
export interface Version {
  /** The ETag of the uncompressed bytes, without its quotes. */
  tag: string;
  /** In whole seconds, or 0. */
  modifiedAt: number;
  /**
   * Whether only this exact date counts as unchanged. A later date may belong to different content, from another
   * replica or from before a restore.
   */
  isDateExact: boolean;
}

/** Each publish takes a later second than the last, so a quick series of them dates the site a little ahead of the clock. */
const MAX_LEAD_MS = 5000;

/** RFC 9110, section 13.2.2. The tag of any encoding matches, because the content is the same. */
export function isUnchanged(headers: IncomingHttpHeaders, { tag, modifiedAt, isDateExact }: Version): boolean {
  const tags = headers["if-none-match"];
  if (tags !== undefined) return tags === "*" || tags.includes(`"${tag}`);
  const since = headers["if-modified-since"];
  if (since === undefined || modifiedAt === 0) return false;
  const held = Date.parse(since);
  // A date in the future came from a wrong clock, and would hide every change until then (RFC 2616, section 14.25).
  return held === modifiedAt * 1000 || (!isDateExact && held > modifiedAt * 1000 && held <= Date.now() + MAX_LEAD_MS);
}

export function failsPrecondition(headers: IncomingHttpHeaders, { tag, modifiedAt }: Version): boolean {
  const tags = headers["if-match"];
  if (tags !== undefined) return tags !== "*" && !tags.split(",").some((held) => held.trim().startsWith(`"${tag}`));
  return Date.parse(headers["if-unmodified-since"] ?? "") < modifiedAt * 1000;
}

/** RFC 9110, section 13.1.5. Ranges count uncompressed bytes, so a compressed copy's tag does not match. */
export function mayResume(headers: IncomingHttpHeaders, { tag, modifiedAt }: Version): boolean {
  const held = headers["if-range"];
  if (held === undefined) return true;
  return held === `"${tag}"` || (modifiedAt > 0 && held === httpDate(modifiedAt));
}

export const httpDate = (seconds: number) => new Date(seconds * 1000).toUTCString();
