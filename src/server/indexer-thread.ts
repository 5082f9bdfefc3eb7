import { readFileSync } from "node:fs";
import { setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { DEFAULT_SETTINGS } from "../content/settings/schema.js";
import { checkpoint, deferCheckpoints, isDamage, openContentDb } from "../db/open.js";
import { tryAppDb } from "../ops/app-db.js";
import { type JobOptions, openJobs } from "../ops/jobs.js";
import { renderBatch } from "../plan/render/batch.js";
import type { Job } from "../publish/jobs.js";
import type { Report } from "../publish/reports.js";
import { causeOf } from "../support/errors.js";
import { packaged } from "../support/paths.js";

export type IndexerMessage =
  { report: Report } | { passed: boolean; planned: number } | { failure: string; isDamage: boolean };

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
);
deferCheckpoints(db);
// The first push should not be the one to load and compile the renderer.
const sample = readFileSync(packaged("content", "posts", "formatting.md"), "utf8").replace(/\$/g, "");
renderBatch([
  { key: "", format: "markdown", dialect: DEFAULT_SETTINGS.markdown, bytes: Buffer.from(sample.repeat(10)) },
]);

const post = (message: IndexerMessage) => parentPort?.postMessage(message);

parentPort?.on("message", async (job: Job) => {
  try {
    const passed = await jobs.run(job, (report) => post({ report }));
    if (job.do === "tidy") checkpoint(db);
    post({ passed, planned: jobs.work().planned });
  } catch (error) {
    post({ failure: causeOf(error), isDamage: isDamage(error) });
  }
});
