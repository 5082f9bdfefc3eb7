import type { IncomingMessage, ServerResponse } from "node:http";
import { codeOf, HttpError, isDiskFull } from "../../support/errors.js";
import { NO_STORE, PLAIN, SECURITY } from "./headers.js";

const LINGER_MS = 5000;

/** Converts any error to a response. An unexpected one is a 500 that reveals nothing to the client. */
export function asHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (isDiskFull(error)) return new HttpError(507, "The server's disk is full; nothing was stored");
  if (error instanceof URIError) return new HttpError(400, "The URL has invalid percent-encoding");
  if (codeOf(error) === "ECONNRESET") return new HttpError(400, "The connection was dropped; nothing was stored");
  return new HttpError(500, "Internal error; the server's log has the cause");
}

export function sendError(
  request: IncomingMessage,
  response: ServerResponse,
  { status, message, headers }: HttpError,
): void {
  if (response.writableEnded) return;
  if (response.headersSent) return void response.destroy();
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  const body = `${message}\n`;
  const guarded = { ...SECURITY, ...NO_STORE, "X-Robots-Tag": "noindex", "Content-Security-Policy": "sandbox" };
  response
    .writeHead(status, { ...guarded, ...headers, "Content-Type": PLAIN, "Content-Length": Buffer.byteLength(body) })
    .end(body);
  abandonBody(request);
}

/** Closing at once would reset the connection before a client that is still sending has read its answer. */
export function abandonBody(request: IncomingMessage): void {
  if (request.complete) return void request.resume();
  const { socket } = request;
  const cutOff = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  request.on("end", () => clearTimeout(cutOff)).resume();
}
