import { setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { isDamage, openContentDb } from "../db/open.js";
import { DISK_FULL, isDiskFull, messageOf } from "../support/errors.js";
import { releaseMemory } from "../support/memory.js";
import type { Job } from "./jobs.js";
import { type IndexerOptions, openJobs } from "./open-jobs.js";

export type IndexerMessage =
  { line: string } | { passed: boolean; rendered: number } | { failure: string; isDamage: boolean };

// Readers come first. Only on Linux is a priority the thread's own.
try {
  if (process.platform === "linux") setPriority(10);
} catch {
  // The process already runs at a lower priority.
}

const options = workerData as IndexerOptions;
const jobs = openJobs(openContentDb(options.site.contentDb), options);
const post = (message: IndexerMessage) => parentPort?.postMessage(message);

parentPort?.on("message", (job: Job) => {
  jobs
    .run(job, (line) => post({ line }))
    .finally(() => (job.do === "tidy" ? releaseMemory() : undefined))
    .then(
      (passed) => post({ passed, rendered: jobs.rendered() }),
      (error: unknown) =>
        post({ failure: isDiskFull(error) ? DISK_FULL : messageOf(error), isDamage: isDamage(error) }),
    );
});
