import { setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { checkpoint, deferCheckpoints, isDamage, openContentDb } from "../db/open.js";
import { tryAppDb } from "../ops/app-db.js";
import { type JobOptions, openJobs } from "../ops/jobs.js";
import type { Job } from "../publish/jobs.js";
import type { Report } from "../publish/reports.js";
import { causeOf } from "../support/errors.js";

/** A job's reports, its result, the reports of what it leaves until after that, and its end. */
export type IndexerMessage =
  { report: Report } | { isOver: true } | { passed: boolean; planned: number } | { failure: string; isDamage: boolean };

// Readers come first, but not by so much that scrapers could starve a push. Only on Linux is a priority the thread's own.
try {
  if (process.platform === "linux") setPriority(5);
} catch {
  // The process already runs at a lower priority.
}

const options = workerData as JobOptions;
const db = openContentDb(options.site.contentDb);
const jobs = openJobs(
  db,
  tryAppDb(options.site, () => {}),
  options,
  true,
);
deferCheckpoints(db);

const post = (message: IndexerMessage) => parentPort?.postMessage(message);

// Null in place of a job ends the thread.
parentPort?.on("message", async (job: Job | null) => {
  if (!job) return jobs.close().then(() => process.exit());
  try {
    const passed = await jobs.run(job, (report) => post({ report }));
    if (job.do === "tidy") checkpoint(db);
    post({ passed, planned: jobs.work().planned });
  } catch (error) {
    post({ failure: causeOf(error), isDamage: isDamage(error) });
  }
  await jobs.afterAnswer?.(job, (report) => post({ report }));
  post({ isOver: true });
});
