import cluster, { type Worker } from "node:cluster";
import { once } from "node:events";
import type { Tally } from "../stats/tally.js";
import { UserError } from "../support/errors.js";
import { connect, type Peer } from "../support/rpc.js";
import { listen } from "../web/http/listen.js";
import type { Log } from "./log.js";
import { type ServeOptions, sendingOf } from "./options.js";
import { createWeb, type WebEvents } from "./web.js";
import type { PrimaryMethods, WorkerMethods } from "./worker.js";

export interface Servers {
  url: string;
  /** Requests wait until this is called. */
  open(): void;
  /** Resolves once every server shows the latest publish and replies. */
  refresh(hasPurged?: boolean): Promise<void>;
  takeTallies(): Promise<Tally[]>;
  stop(): Promise<void>;
}

type Events = Required<Pick<WebEvents, "damaged" | "sync">>;

const ANSWER_MS = 15_000;
const RESPAWN_MS = 1000;

export async function serveHere(options: ServeOptions, log: Log, events: Events): Promise<Servers> {
  const server = await listen(options.host, options.port);
  const web = createWeb(options, server.url, log, events);
  return {
    url: server.url,
    open: () => server.open(web.listener),
    refresh: async (hasPurged) => web.refresh(hasPurged),
    takeTallies: async () => [web.takeTally() ?? []].flat(),
    stop: () => server.drain().then(web.close),
  };
}

export function serveInWorkers(options: ServeOptions, log: Log, events: Events): Promise<Servers> {
  const listening = new Map<Worker, Peer<WorkerMethods>>();
  let isStopping = false;
  let hasStarted = false;
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });

  /** A worker that fails or does not respond would keep serving an old site, so it is replaced. */
  const callAll = <Name extends keyof WorkerMethods>(method: Name, ...args: Parameters<WorkerMethods[Name]>) =>
    Promise.all(
      [...listening].map(async ([worker, peer]) => {
        const replace = () => void worker.process.kill("SIGKILL");
        const timeout = setTimeout(replace, ANSWER_MS);
        try {
          return await peer.call(method, ...args);
        } catch (error) {
          if (worker.isConnected()) log.error({ err: error }, `Worker ${worker.process.pid} failed`);
          return replace();
        } finally {
          clearTimeout(timeout);
        }
      }),
    );
  const refresh = async (hasPurged = false) => void (await callAll("refresh", hasPurged));
  const takeTallies = async () => (await callAll("takeTally")).flatMap((tally) => tally ?? []);

  async function stop(): Promise<void> {
    isStopping = true;
    const workers = Object.values(cluster.workers ?? {}).flatMap((worker) =>
      worker && !worker.isDead() ? worker : [],
    );
    await Promise.all(workers.map((worker) => worker.process.kill("SIGTERM") && once(worker, "exit")));
  }

  return new Promise((resolve, reject) => {
    function fork(): void {
      if (isStopping) return;
      const worker = cluster.fork();
      const peer = connect<WorkerMethods>(worker, {
        ...events,
        allCounts: async () => (await callAll("counts")).flatMap((counts) => counts ?? []),
        sending: () => sendingOf(options),
        failed: (message) => (hasStarted ? log.error({}, message) : reject(new UserError(message))),
        listening(url) {
          listening.set(worker, peer);
          log.info(`Worker ${worker.process.pid} is listening`);
          hasStarted ||= listening.size === options.workers;
          if (hasStarted) resolve({ url, open, stop, refresh, takeTallies });
          return opened;
        },
      } satisfies PrimaryMethods);
      worker.on("exit", (code, signal) => {
        const hadStarted = listening.delete(worker);
        if (!hasStarted) reject(new UserError(`a worker exited during startup (${signal ?? code})`));
        if (isStopping || !hasStarted) return;
        log.warn(`Worker ${worker.process.pid} stopped (${signal ?? code}); starting another`);
        setTimeout(fork, hadStarted ? 0 : RESPAWN_MS);
      });
    }
    for (let count = 0; count < options.workers; count += 1) fork();
  });
}
