import type { IncomingMessage } from "node:http";
import type { Settings } from "../../content/settings/schema.js";

// The admin pages share their origin with the blog, whose pages may run other people's scripts. A browser attaches the
// owner's credentials to those scripts' requests too, so the scripts must be kept from reading any response.

const OPENER_POLICIES = ["same-origin", "same-origin-allow-popups", "noopener-allow-popups"];

export const NEEDS_HTTPS =
  "This needs HTTPS and a browser from 2023 or later. Without them, a script on one of the blog's pages could act as you.";

/** A script cannot forge this header. Clients other than browsers do not send it. */
export const isOwnWindow = ({ headers }: IncomingMessage): boolean =>
  (headers["sec-fetch-dest"] ?? "document") === "document";

export const isBrowserWindow = ({ headers }: IncomingMessage): boolean => headers["sec-fetch-dest"] === "document";

/** Over plain HTTP, or in a browser from before 2023, a script's request looks like any other. */
export const isUnprotectedBrowser = ({ headers }: IncomingMessage): boolean =>
  headers["sec-fetch-dest"] === undefined && /^Mozilla\//.test(headers["user-agent"] ?? "");

export function isFromHere({ headers }: IncomingMessage, siteOrigin: string): boolean {
  const { origin, host, "sec-fetch-site": site } = headers;
  if (site !== undefined && site !== "same-origin") return false;
  return origin === undefined || URL.parse(origin)?.host === host || origin === siteOrigin;
}

/** Two windows can access each other only if their policies are equal, so this is one that the blog does not use. */
function openerPolicy({ headerRules = [] }: Settings): string {
  const used = headerRules
    .flatMap(({ headers }) => headers)
    .flatMap(([name, value]) => (/^cross-origin-opener-policy$/i.test(name) ? value?.split(";")[0]?.trim() : []));
  return OPENER_POLICIES.find((policy) => !used.includes(policy)) ?? "noopener-allow-popups";
}

/** `allowed` are the directives that say what the page may load. */
export const isolatingHeaders = (settings: Settings, allowed: string[]) => ({
  "Content-Security-Policy": ["default-src 'none'", ...allowed, "frame-ancestors 'none'", "base-uri 'none'"].join("; "),
  "Cross-Origin-Opener-Policy": openerPolicy(settings),
  // This also hides the page's address from the history that a later page of the blog can read.
  "Referrer-Policy": "origin",
});
