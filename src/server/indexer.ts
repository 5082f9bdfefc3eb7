import { join } from "node:path";
import { type Job, mayPublish, type RunJob, runToVerdict } from "../publish/jobs.js";
import { startProgress } from "../publish/progress.js";
import { notice, type Reporter } from "../publish/reports.js";
import { MINUTE } from "../support/durations.js";
import { causeOf, messageOf, UserError } from "../support/errors.js";
import { type HelperProcess, startHelperProcess } from "../support/helper-process.js";
import { createQueue } from "../support/queue.js";
import { HEAP_FLAGS } from "../support/threads.js";
import type { IndexerListener, IndexerMethods, IndexerOptions } from "./indexer-process.js";

/** A process that has planned this many entries uses far more memory than a new one. */
const ENTRIES_PER_PROCESS = 500;
const IDLE_MS = 500;
/** The process holds 35 MB or more, but starting it makes a push several times slower, and one push often follows another. */
const STAY_MS = { requested: 10 * MINUTE, background: 10_000 };

const KILLED = "the indexer was killed, which usually means that memory ran out; free some or add swap, and try again";

export interface IndexerEvents {
  /** The site may have changed. The job's caller waits for this. */
  changed(hasPurged: boolean): Promise<void>;
  damaged(): void;
  report: Reporter;
}

/** Runs jobs one at a time in a process of its own, which ends when it has been idle for a while. */
export function createIndexer(options: IndexerOptions, events: IndexerEvents) {
  const inTurn = createQueue();
  let running: HelperProcess<IndexerMethods> | undefined;
  let reportOfJob = events.report;
  let planned = 0;
  let jobsRun = 0;
  let wantedUntil = 0;
  let isClosed = false;
  const listener: IndexerListener = { report: (made) => reportOfJob(made), damaged: events.damaged };

  async function send(job: Job, report = events.report): Promise<boolean> {
    if (!running?.isRunning())
      running = startHelperProcess("indexer", {
        methods: listener,
        isAwaited: true,
        execArgv: HEAP_FLAGS,
        args: [join(options.site.cache, "indexer.bytecode")],
      });
    reportOfJob = report;
    const { call, isRunning } = running;
    const result = await call("run", options, job).catch((error) => {
      throw !isRunning() && messageOf(error).includes("SIGKILL") ? new UserError(KILLED) : error;
    });
    planned = result.planned;
    return result.passed;
  }

  async function stopProcess(): Promise<void> {
    const stopping = running;
    running = undefined;
    await stopping?.call("exit").catch(stopping.stop);
  }

  function whenIdle(delay: number, work: () => Promise<void>): void {
    const failed = (error: unknown) => events.report(notice(`Housekeeping failed: ${causeOf(error)}`, "warning"));
    // A later job schedules its own idle work.
    const since = jobsRun;
    const run = async () => (isClosed || jobsRun !== since ? undefined : work());
    setTimeout(() => inTurn(run).catch(failed), delay).unref();
  }

  /** Works in steps, so that a push can run between them. Housekeeping follows after `delay`. */
  async function followUp(delay: number): Promise<void> {
    const isDone = await send({ do: "follow-up" }).catch(async (error) => {
      await stopProcess();
      throw error;
    });
    if (isDone) whenIdle(delay, tidy);
    else whenIdle(0, () => followUp(delay));
  }

  async function tidy(): Promise<void> {
    await send({ do: "tidy" });
    whenIdle(planned < ENTRIES_PER_PROCESS ? Math.max(0, wantedUntil - Date.now()) : 0, stopProcess);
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
          return await send(job, (made) => (made.is === "stage" ? onStage(made.stage) : report(made)));
        } finally {
          if (mayPublish(job)) await events.changed(job.do === "purge");
          // A post-update follows a check, and may follow a catch-up.
          const delay = !mayPublish(job) || job.do === "catch-up" ? 20 * IDLE_MS : 0;
          whenIdle(IDLE_MS, async () => {
            await send({ do: "check-out" });
            whenIdle(0, () => followUp(delay));
          });
        }
      }).finally(stop);
    };

  const queued = new Set<Job["do"]>();
  let lastFailure: string | undefined;

  return {
    run: runFor("requested"),
    isRunning: () => Boolean(running?.isRunning()),
    /** Runs a background job. It is queued only once, and a repeated failure is reported only once. */
    async runInBackground(job: Job): Promise<void> {
      if (queued.has(job.do)) return;
      queued.add(job.do);
      await inTurn(async () => queued.delete(job.do));
      if (isClosed) return;
      const passed = await runToVerdict(runFor("background"), job, (report) => {
        const failure = report.is === "verdict" && report.outcome === "failed" ? report.message : undefined;
        if (!failure || failure !== lastFailure || job.do !== "catch-up") events.report(report);
        lastFailure = failure ?? lastFailure;
      });
      if (passed) lastFailure = undefined;
    },
    /** Waits for the current job and its checkout. */
    close(): Promise<void> {
      isClosed = true;
      return inTurn(async () => {
        if (running?.isRunning()) await send({ do: "check-out" }).catch(() => {});
        await stopProcess();
      });
    },
  };
}
