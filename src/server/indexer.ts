import { Worker } from "node:worker_threads";
import type { JobOptions } from "../ops/jobs.js";
import type { OnStage } from "../plan/stage.js";
import { type Job, type RunJob, runToVerdict } from "../publish/jobs.js";
import { startProgress } from "../publish/progress.js";
import { notice, type Reporter } from "../publish/reports.js";
import { MINUTE } from "../support/durations.js";
import { messageOf, UserError } from "../support/errors.js";
import { packaged } from "../support/paths.js";
import { createQueue } from "../support/queue.js";
import { THREAD_LIMITS } from "../support/thread-limits.js";
import type { IndexerMessage } from "./indexer-thread.js";

/** A thread that has gone over this many entries holds far more memory than a new one. */
const ENTRIES_PER_THREAD = 500;
const IDLE_MS = 500;
/** A thread holds about 45 MB, and takes most of a second to start. One push is often followed by another. */
const STAY_MS = { asked: 10 * MINUTE, unasked: 10_000 };

export interface IndexerEvents {
  /** The site may have changed. The job's caller waits for this. */
  changed(): Promise<void>;
  damaged(): void;
  /** What jobs that nobody asked for report. */
  report: Reporter;
}

/** Runs jobs one at a time on a thread of its own, which ends when it has been idle for a while. */
export function createIndexer(options: JobOptions, events: IndexerEvents) {
  const inTurn = createQueue();
  let worker: Worker | undefined;
  let planned = 0;
  let jobsRun = 0;
  let wantedUntil = 0;
  /** A thread answers before it has done all that a job needs. */
  let lastJobOver = Promise.resolve();
  let isClosed = false;

  async function send(job: Job, report: Reporter, onStage?: OnStage): Promise<boolean> {
    await lastJobOver;
    worker ??= new Worker(packaged("dist", "server", "indexer-thread.js"), {
      workerData: options,
      resourceLimits: THREAD_LIMITS,
    }).on("error", () => {
      worker = undefined;
    });
    const thread = worker;
    return new Promise<boolean>((resolve, reject) => {
      lastJobOver = new Promise((over) => {
        let tell = report;
        function fail(error: unknown): void {
          reject(error);
          over();
        }
        function listen(message: IndexerMessage): void {
          if ("report" in message) {
            if (message.report.is === "stage") onStage?.(message.report.stage);
            else tell(message.report);
            return;
          }
          tell = events.report;
          if ("isOver" in message) {
            thread.off("message", listen).off("error", fail);
            over();
          } else if ("failure" in message) {
            if (message.isDamage) events.damaged();
            reject(new UserError(message.failure));
          } else {
            planned = message.planned;
            resolve(message.passed);
          }
        }
        thread.on("message", listen).once("error", fail).postMessage(job);
      });
    });
  }

  async function stopThread(): Promise<void> {
    await lastJobOver;
    const stopping = worker;
    worker = undefined;
    if (stopping) await new Promise((ended) => stopping.once("exit", ended).postMessage(null));
  }

  function whenIdle(delay: number, work: () => Promise<void>): void {
    const failed = (error: unknown) => events.report(notice(`Tidying failed: ${messageOf(error)}`, "warning"));
    // A job that came in between has made its own plans.
    const since = jobsRun;
    const run = async () => (isClosed || jobsRun !== since ? undefined : work());
    setTimeout(() => inTurn(run).catch(failed), delay).unref();
  }

  /** In steps, so that a push can come between them. It tidies when that is done, and `delay` has passed. */
  async function fillSearch(delay: number): Promise<void> {
    const isFilled = await send({ do: "fill-search" }, events.report).catch(async (error) => {
      await stopThread();
      throw error;
    });
    if (isFilled) whenIdle(delay, tidy);
    else whenIdle(0, () => fillSearch(delay));
  }

  async function tidy(): Promise<void> {
    await send({ do: "tidy" }, events.report);
    whenIdle(planned < ENTRIES_PER_THREAD ? Math.max(0, wantedUntil - Date.now()) : 0, stopThread);
  }

  const runFor =
    (who: keyof typeof STAY_MS): RunJob =>
    (job, report) => {
      const { onStage, stop } = startProgress({ doing: "Waiting for an earlier job" }, report);
      return inTurn(async () => {
        if (isClosed) throw new UserError("the server is stopping");
        jobsRun += 1;
        wantedUntil = Math.max(wantedUntil, Date.now() + STAY_MS[who]);
        try {
          onStage({ doing: "Reading the files" });
          return await send(job, report, onStage);
        } finally {
          if (job.do !== "check") await events.changed();
          // After a check, and perhaps after a catch-up, post-update is on its way.
          const delay = job.do === "check" || job.do === "catch-up" ? 20 * IDLE_MS : 0;
          whenIdle(IDLE_MS, () => fillSearch(delay));
        }
      }).finally(stop);
    };

  const queued = new Set<Job["do"]>();
  let lastFailure: string | undefined;

  return {
    run: runFor("asked"),
    isRunning: () => worker !== undefined,
    /** For a job that nobody waits for. It is queued only once, and a failure that repeats is reported only once. */
    async runUnasked(job: Job): Promise<void> {
      if (queued.has(job.do)) return;
      queued.add(job.do);
      await inTurn(async () => queued.delete(job.do));
      if (isClosed) return;
      const passed = await runToVerdict(runFor("unasked"), job, (report) => {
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
