import { setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { checkpoint, deferCheckpoints, isDamage, openContentDb } from "../db/open.js";
import { tryAppDb } from "../ops/app-db.js";
import { IN_A_SERVER, type JobOptions, openJobs } from "../ops/jobs.js";
import type { Job } from "../publish/jobs.js";
import type { Reporter } from "../publish/reports.js";
import { connect } from "../support/rpc.js";

export type IndexerListener = { report: Reporter; damaged(): void };

// Readers get priority, but not so much that scrapers could starve a push. Only Linux sets priority per thread.
try {
  if (process.platform === "linux") setPriority(5);
} catch {
  // The process already runs at a lower priority.
}

const options = workerData as JobOptions;
const index = openContentDb(options.site.contentDb);
const app = tryAppDb(options.site, () => {});
const jobs = openJobs(index, app, options, IN_A_SERVER);
deferCheckpoints(index);

const methods = {
  async run(job: Job): Promise<{ passed: boolean; planned: number }> {
    try {
      const passed = await jobs.run(job, (report) => primary.notify("report", report));
      if (job.do === "tidy") checkpoint(index);
      return { passed, planned: jobs.work().planned };
    } catch (error) {
      if (isDamage(error)) primary.notify("damaged");
      throw error;
    }
  },
  close: jobs.close,
};
export type IndexerMethods = typeof methods;

const primary = connect<IndexerListener>(parentPort, methods);
