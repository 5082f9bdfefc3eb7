import type { IncomingMessage, ServerResponse } from "node:http";
import type { Edition } from "../../pages/edition.js";

/** All of them, because a script of the blog can add a cookie with the same name. Ours are always base64url. */
export const cookiesNamed = ({ headers }: IncomingMessage, name: string): string[] =>
  [...(headers.cookie ?? "").matchAll(new RegExp(`(?:^|;)\\s*${name}=([\\w.-]+)`, "g"))].map(([, value = ""]) => value);

/** Sets a cookie that only the admin pages get. A lifetime of 0 removes it. */
export function setCookie(
  response: ServerResponse,
  live: Edition,
  name: string,
  value: string,
  lifetimeMs: number,
): void {
  const { headers } = response.req;
  // The owner may reach an HTTPS site through a tunnel to localhost, where Safari refuses a secure cookie.
  const isLocal = /^(?:localhost|127\.0\.0\.1|\[::1\])(?::|$)/.test(headers.host ?? "");
  const isSecure = headers["x-forwarded-proto"] === "https" || (live.origin.startsWith("https:") && !isLocal);
  const attributes = [`Path=${live.href("/-/admin")}`, `Max-Age=${lifetimeMs / 1000}`, "HttpOnly", "SameSite=Lax"];
  response.appendHeader("Set-Cookie", [`${name}=${value}`, ...attributes, ...(isSecure ? ["Secure"] : [])].join("; "));
}
