import type { Request, Response } from "express";
import type { Paste } from "../../db/pastes.js";
import type { Edition } from "../../pages/edition.js";
import { NO_STORE, PLAIN, SECURITY, UNLISTED } from "../http/headers.js";
import { sendPrivatePage } from "../http/private-page.js";

const NOTHING_ELSE = "default-src 'none'; img-src 'self'; media-src 'self'; style-src 'unsafe-inline'";

/** A paste is served in a unique origin, where nothing can run or be fetched. */
export const SANDBOXED = { ...SECURITY, ...UNLISTED, "Content-Security-Policy": `sandbox; ${NOTHING_ELSE}` };

/** Chromium's player fetches the file again, which fails from a unique origin. Scripts are still forbidden. */
export const PLAYABLE = { ...SANDBOXED, "Content-Security-Policy": `sandbox allow-same-origin; ${NOTHING_ELSE}` };

/** These pages contain a key or a secret, so even the author's scripts may not run on them. */
const PAGE_POLICY =
  "sandbox allow-same-origin allow-forms allow-downloads; default-src 'self'; script-src 'none'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'";

export function wants(request: Request): "text" | "json" | "html" {
  const accept = request.get("accept") ?? "";
  if (/application\/json/i.test(accept)) return "json";
  return /text\/html/i.test(accept) ? "html" : "text";
}

export const pasteUrl = (site: Edition, { name }: Paste) => site.absolute(`/paste/${name}`);

export function describePaste(site: Edition, paste: Paste) {
  return {
    url: pasteUrl(site, paste),
    name: paste.name,
    original_name: paste.originalName,
    size: paste.size,
    type: paste.contentType,
    once: Boolean(paste.once),
    created: new Date(paste.createdAt).toISOString(),
    expires: paste.expiresAt && new Date(paste.expiresAt).toISOString(),
  };
}

export function sendText(response: Response, text: string): void {
  response.set({ ...SANDBOXED, ...NO_STORE, "Content-Type": PLAIN }).end(text);
}

export function sendJson(response: Response, value: object): void {
  response.set({ ...SANDBOXED, ...NO_STORE, "Content-Type": "application/json" }).end(`${JSON.stringify(value)}\n`);
}

export function sendPastePage(request: Request, response: Response, html: string, status = 200): void {
  sendPrivatePage(request, response, status, html, {
    ...UNLISTED,
    ...NO_STORE,
    "Content-Security-Policy": PAGE_POLICY,
  });
}

/** RFC 6266: an ASCII name for old clients, and the real name in UTF-8. */
export function disposition(kind: "inline" | "attachment", { originalName, name }: Paste): string {
  const offered = originalName ?? name;
  const encoded = encodeURIComponent(offered).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  );
  return `${kind}; filename="${offered.replace(/[^\w .+@-]/g, "_")}"; filename*=UTF-8''${encoded}`;
}
