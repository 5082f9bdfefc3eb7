import type { IncomingMessage, ServerResponse } from "node:http";
import { withoutKeys } from "../../keys/format.js";
import { loggableUrl } from "./secrets.js";

/** Escapes a field as Apache does, so that no client can forge a field or a line. */
function field(text: string | undefined): string {
  return withoutKeys(text || "-").replace(
    /[^ !#-[\]-~]/g,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** A line of the combined log format. */
export function accessLine(
  request: IncomingMessage,
  response: ServerResponse,
  client: string,
  url: string,
  bytes: number,
): string {
  const [, day, month, year, time] = new Date().toUTCString().split(" ");
  const { referer, "user-agent": agent } = request.headers;
  // 499 is nginx's status for a client that left before its answer.
  const status = response.headersSent ? response.statusCode : 499;
  const line = field(`${request.method} ${loggableUrl(url)} HTTP/${request.httpVersion}`);
  return `${client} - - [${day}/${month}/${year}:${time} +0000] "${line}" ${status} ${bytes} "${field(loggableUrl(referer))}" "${field(agent)}"\n`;
}
