import type { Tally } from "../stats/tally.js";
import { messageOf } from "../support/errors.js";
import { connect } from "../support/rpc.js";
import { listen } from "../web/http/listen.js";
import type { Counts } from "../web/status/metrics.js";
import { createLog } from "./log.js";
import type { Sending, ServeOptions } from "./options.js";
import { createWeb, type WebEvents } from "./web.js";

export type WorkerMethods = {
  refresh(hasPurged: boolean): void;
  counts(): Counts | undefined;
  takeTally(): Tally | undefined;
};

export type PrimaryMethods = Required<WebEvents> & {
  /** Resolves when the site is ready to be served. */
  listening(url: string): Promise<void>;
  sending(): Sending;
  failed(message: string): void;
};

export async function runWorker(options: ServeOptions): Promise<void> {
  let web: ReturnType<typeof createWeb> | undefined;
  const primary = connect<PrimaryMethods>(process, {
    refresh: (hasPurged) => web?.refresh(hasPurged),
    counts: () => web?.counts(),
    takeTally: () => web?.takeTally(),
  } satisfies WorkerMethods);
  // A terminal sends these to the whole process group, and the primary acts on them.
  for (const signal of ["SIGHUP", "SIGINT"]) process.on(signal, () => {});

  try {
    const sending = await primary.call("sending");
    const server = await listen(options.host, options.port);
    process.once("SIGTERM", async () => {
      process.on("SIGTERM", () => {});
      try {
        await server.drain();
        web?.close();
      } finally {
        process.exit(0);
      }
    });
    const events: WebEvents = {
      damaged: () => primary.notify("damaged"),
      sync: () => primary.call("sync"),
      allCounts: () => primary.call("allCounts"),
    };
    web = createWeb(options, server.url, createLog(), events, sending);
    await primary.call("listening", server.url);
    server.open(web.listener);
  } catch (error) {
    await primary.call("failed", messageOf(error));
    process.exit(1);
  }
}
