import { executionAsyncResource } from "node:async_hooks";
import { createServer, type RequestListener, type Server, type ServerOptions } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { codeOf, messageOf, UserError } from "../../support/errors.js";
import { drain } from "./drain.js";
import { ExpressRequest, ExpressResponse } from "./messages.js";

export const TIMEOUTS = {
  headersTimeout: 15_000,
  // A large push or paste on a slow line has to fit in this.
  requestTimeout: 3_600_000,
  // This is longer than a proxy keeps its connections (Caddy: 2 minutes), so we never close one that it is reusing.
  keepAliveTimeout: 130_000,
  connectionsCheckingInterval: 2000,
};
/** How long a client may be idle. Setting this on the whole server would slow every cached page. */
export const SILENCE_MS = 60_000;

/**
 * A collection on an idle server drops the shape of `nextTick`'s objects, and V8 then builds each of them the slow way
 * for good. A response takes several, so one is kept alive.
 */
const keptTicks: object[] = [];
process.nextTick(() => keptTicks.push(executionAsyncResource()));

export interface Listening {
  url: string;
  /** Requests wait until this is called. */
  open(listener: RequestListener): void;
  /** Stops accepting connections, and lets the requests in progress finish. */
  drain(): Promise<void>;
}

export async function listen(host: string, port: number, timeouts = TIMEOUTS): Promise<Listening> {
  const classes = { IncomingMessage: ExpressRequest, ServerResponse: ExpressResponse } as ServerOptions;
  const waiting: Parameters<RequestListener>[] = [];
  const server = createServer({ ...timeouts, ...classes }, (...exchange) => waiting.push(exchange));
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  dropStalledReaders(server, sockets);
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
    drain() {
      // Browsers open connections in advance, and Node counts those as requests in progress.
      const dropUnused = () => {
        for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
      };
      const grace = setTimeout(dropUnused, 500);
      return drain(server).finally(() => clearTimeout(grace));
    },
  };
}

/**
 * A cached page is sent without a timer, so one is set later on the few connections that have not read their response.
 */
function dropStalledReaders(server: Server, sockets: Set<Socket>): void {
  const looking = setInterval(() => {
    for (const socket of sockets) if (socket.writableLength > 0 && !socket.timeout) socket.setTimeout(SILENCE_MS);
  }, 5000).unref();
  server.on("close", () => clearInterval(looking));
}

function cannotListen(error: unknown, host: string, port: number): UserError {
  if (codeOf(error) === "EADDRINUSE")
    return new UserError(`port ${port} is in use; stop the program that uses it, or choose another port with --port`);
  return new UserError(`cannot listen on ${host}, port ${port} (${messageOf(error)}); check --host and --port`);
}
