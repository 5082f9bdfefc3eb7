import { Worker } from "node:worker_threads";
import type { Job, RunJob } from "../publish/jobs.js";
import type { IndexerOptions } from "../publish/open-jobs.js";
import type { Say } from "../publish/report.js";
import { UserError } from "../support/errors.js";
import { packaged } from "../support/paths.js";
import { createQueue } from "../support/queue.js";
import { THREAD_LIMITS } from "../support/thread-limits.js";
import type { IndexerMessage } from "./indexer-thread.js";

/** A thread that has gone over this many entries holds far more memory than a new one. */
const ENTRIES_PER_THREAD = 500;
const IDLE_MS = 500;

export interface IndexerEvents {
  /** The site may have changed. The job's caller waits for this. */
  changed(): Promise<void>;
  damaged(): void;
  /** What jobs that nobody asked for have to say. */
  say: Say;
}

/** Runs jobs one at a time on a thread of its own, which is kept warm so that a push never waits for a start. */
export function createIndexer(options: IndexerOptions, events: IndexerEvents) {
  const inTurn = createQueue();
  let worker: Worker | undefined;
  let planned = 0;
  let idleTimer: NodeJS.Timeout | undefined;
  let isClosed = false;

  function send(job: Job, say: Say): Promise<boolean> {
    worker ??= new Worker(packaged("dist", "server", "indexer-thread.js"), {
      workerData: options,
      resourceLimits: THREAD_LIMITS,
    }).on("error", () => {
      worker = undefined;
    });
    const thread = worker;
    return new Promise<boolean>((resolve, reject) => {
      const listen = (message: IndexerMessage) => {
        if ("line" in message) return say(message.line);
        thread.off("message", listen).off("error", reject);
        if ("failure" in message) {
          if (message.isDamage) events.damaged();
          return reject(new UserError(message.failure));
        }
        planned = message.planned;
        resolve(message.passed);
      };
      thread.on("message", listen).once("error", reject).postMessage(job);
    });
  }

  async function stopThread(): Promise<void> {
    const stopping = worker;
    worker = undefined;
    await stopping?.terminate();
  }

  async function tidy(): Promise<void> {
    await send({ do: "tidy" }, events.say);
    if (planned < ENTRIES_PER_THREAD) return;
    await stopThread();
    await send({ do: "reindex", full: false }, () => {});
    await events.changed();
  }

  const run: RunJob = (job, say) =>
    inTurn(async () => {
      if (isClosed) throw new UserError("the server is stopping");
      clearTimeout(idleTimer);
      try {
        return await send(job, say);
      } finally {
        if (job.do !== "check") await events.changed();
        // After a check, post-update is on its way.
        const delay = job.do === "check" ? 20 * IDLE_MS : IDLE_MS;
        const whenIdle = () =>
          inTurn(async () => (isClosed ? undefined : tidy())).catch((error) => events.say(`Tidying failed: ${error}`));
        idleTimer = setTimeout(whenIdle, delay).unref();
      }
    });

  return {
    run,
    /** Resolves when the jobs queued so far are done. */
    idle: () => inTurn(async () => {}),
    /** Lets the job in hand finish. */
    close(): Promise<void> {
      isClosed = true;
      return inTurn(stopThread);
    },
  };
}

export type Indexer = ReturnType<typeof createIndexer>;
