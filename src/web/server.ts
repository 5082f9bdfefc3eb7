import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { codeOf, messageOf, UserError } from "../support/errors.js";

const DRAIN_MS = 25_000;

export const TIMEOUTS = {
  headersTimeout: 15_000,
  // A large push or paste on a slow line has to fit in this.
  requestTimeout: 3_600_000,
  // Longer than a proxy keeps its own connections to us, so that we never close one as it is reused.
  keepAliveTimeout: 65_000,
  connectionsCheckingInterval: 2000,
};
const SILENCE_MS = 60_000;

export interface Listening {
  url: string;
  /** Requests wait until this is called. */
  open(listener: RequestListener): void;
  /** Takes no new connection, and lets the requests in hand finish. */
  drain(): Promise<void>;
}

export async function listen(host: string, port: number, timeouts = TIMEOUTS): Promise<Listening> {
  const waiting: Parameters<RequestListener>[] = [];
  const server = createServer(timeouts, (...exchange) => waiting.push(exchange));
  server.timeout = SILENCE_MS;
  await new Promise<void>((resolve, reject) => {
    server
      .once("error", (error) => reject(cannotListen(error, host, port)))
      .listen({ host, port, backlog: 2048 }, resolve);
  });

  const shownHost = { "0.0.0.0": "127.0.0.1", "::": "[::1]" }[host] ?? (host.includes(":") ? `[${host}]` : host);
  return {
    url: `http://${shownHost}:${(server.address() as AddressInfo).port}`,
    open(listener) {
      server.removeAllListeners("request").on("request", listener);
      for (const exchange of waiting.splice(0)) listener(...exchange);
    },
    drain: () => drain(server),
  };
}

export async function drain(server: Server): Promise<void> {
  server.prependListener("request", (_, response) => {
    response.shouldKeepAlive = false;
  });
  const idle = setInterval(() => server.closeIdleConnections(), 50);
  const limit = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(idle);
  clearTimeout(limit);
}

function cannotListen(error: unknown, host: string, port: number): UserError {
  if (codeOf(error) === "EADDRINUSE")
    return new UserError(`port ${port} is in use; stop what holds it, or choose another with --port`);
  return new UserError(`cannot listen on ${host}, port ${port} (${messageOf(error)}); check --host and --port`);
}
