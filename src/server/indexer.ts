import { Worker } from "node:worker_threads";
import type { JobOptions } from "../ops/jobs.js";
import type { OnStage } from "../plan/stage.js";
import { type Job, type RunJob, runToVerdict } from "../publish/jobs.js";
import { startProgress } from "../publish/progress.js";
import { notice, type Reporter } from "../publish/reports.js";
import { messageOf, UserError } from "../support/errors.js";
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
  /** What jobs that nobody asked for report. */
  report: Reporter;
}

/** Runs jobs one at a time on a thread of its own, which is kept warm so that a push never waits for a start. */
export function createIndexer(options: JobOptions, events: IndexerEvents) {
  const inTurn = createQueue();
  let worker: Worker | undefined;
  let planned = 0;
  let idleTimer: NodeJS.Timeout | undefined;
  let isClosed = false;

  function send(job: Job, report: Reporter, onStage?: OnStage): Promise<boolean> {
    worker ??= new Worker(packaged("dist", "server", "indexer-thread.js"), {
      workerData: options,
      resourceLimits: THREAD_LIMITS,
    }).on("error", () => {
      worker = undefined;
    });
    const thread = worker;
    return new Promise<boolean>((resolve, reject) => {
      const listen = (message: IndexerMessage) => {
        if ("report" in message)
          return message.report.is === "stage" ? onStage?.(message.report.stage) : report(message.report);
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
    await send({ do: "tidy" }, events.report);
    if (planned < ENTRIES_PER_THREAD) return;
    await stopThread();
    await send({ do: "reindex", full: false }, () => {});
    await events.changed();
  }

  const run: RunJob = (job, report) => {
    const { onStage, stop } = startProgress({ doing: "Waiting for an earlier job" }, report);
    return inTurn(async () => {
      if (isClosed) throw new UserError("the server is stopping");
      clearTimeout(idleTimer);
      try {
        onStage({ doing: "Reading the files" });
        return await send(job, report, onStage);
      } finally {
        if (job.do !== "check") await events.changed();
        // After a check, and perhaps after a catch-up, post-update is on its way.
        const delay = job.do === "check" || job.do === "catch-up" ? 20 * IDLE_MS : IDLE_MS;
        const failed = (error: unknown) => events.report(notice(`Tidying failed: ${messageOf(error)}`, "warning"));
        idleTimer = setTimeout(() => inTurn(async () => (isClosed ? undefined : tidy())).catch(failed), delay).unref();
      }
    }).finally(stop);
  };

  const queued = new Set<Job["do"]>();
  let lastFailure: string | undefined;

  return {
    run,
    /** For a job that nobody waits for. It is queued only once, and a failure that repeats is reported only once. */
    async runUnasked(job: Job): Promise<void> {
      if (queued.has(job.do)) return;
      queued.add(job.do);
      await inTurn(async () => queued.delete(job.do));
      if (isClosed) return;
      const passed = await runToVerdict(run, job, (report) => {
        const failure = report.is === "verdict" && report.outcome === "failed" ? report.message : undefined;
        if (!failure || failure !== lastFailure || job.do !== "catch-up") events.report(report);
        lastFailure = failure ?? lastFailure;
      });
      if (passed) lastFailure = undefined;
    },
    /** Lets the job in hand finish. */
    close(): Promise<void> {
      isClosed = true;
      return inTurn(stopThread);
    },
  };
}

export type Indexer = ReturnType<typeof createIndexer>;
