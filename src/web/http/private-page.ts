import type { IncomingMessage, ServerResponse } from "node:http";
import { HTML } from "../../pages/response.js";
import { NO_STORE, SECURITY } from "./headers.js";
import { represent, send } from "./representation.js";

const PRIVATE = { ...SECURITY, ...NO_STORE, "X-Robots-Tag": "noindex" };

/** A page for one reader, which no cache may keep. */
export function sendPrivatePage(
  request: IncomingMessage,
  response: ServerResponse,
  status: number,
  html: string,
  headers: Record<string, string> = {},
): void {
  send(request, response, represent(status, { ...PRIVATE, "Content-Type": HTML, ...headers }, html));
}

export const seeOther = (response: ServerResponse, location: string): void =>
  void response.writeHead(303, { ...PRIVATE, Location: location, "Content-Length": 0 }).end();
