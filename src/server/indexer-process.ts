import { setPriority } from "node:os";
import { checkpoint, deferCheckpoints, isDamage, openContentDb } from "../db/open.js";
import { tryAppDb } from "../ops/app-db.js";
import { lockForIndexer } from "../ops/claim.js";
import { IN_A_SERVER, type JobOptions, openJobs } from "../ops/jobs.js";
import type { Job } from "../publish/jobs.js";
import type { Reporter } from "../publish/reports.js";
import { succeeds } from "../support/errors.js";
import { connect } from "../support/rpc.js";

/** `hasAppDb` is true if the server found app.db intact when it started. */
export type IndexerOptions = JobOptions & { hasAppDb: boolean };
export type IndexerListener = { report: Reporter; damaged(): void };

// Readers get priority, but not so much that scrapers could starve a push. It fails if the priority is already lower.
succeeds(() => setPriority(5));
process.on("disconnect", () => process.exit(1));

function open({ hasAppDb, ...options }: IndexerOptions) {
  // The lock lasts for as long as this is referred to.
  const lock = lockForIndexer(options.site);
  const index = openContentDb(options.site.contentDb);
  const app = tryAppDb(options.site, () => {}, hasAppDb);
  deferCheckpoints(index);
  return { index, jobs: openJobs(index, app, options, IN_A_SERVER), lock };
}

let opened: ReturnType<typeof open> | undefined;

const methods = {
  async run(options: IndexerOptions, job: Job): Promise<{ passed: boolean; planned: number }> {
    opened ??= open(options);
    const { index, jobs } = opened;
    try {
      const passed = await jobs.run(job, (report) => primary.notify("report", report));
      if (job.do === "tidy") checkpoint(index);
      return { passed, planned: jobs.work().planned };
    } catch (error) {
      if (isDamage(error)) primary.notify("damaged");
      throw error;
    }
  },
  /** It never responds, so the call ends when the process has. */
  async exit(): Promise<void> {
    await opened?.jobs.close();
    process.exit(0);
  },
};
export type IndexerMethods = typeof methods;

const primary = connect<IndexerListener>(process, methods);
