import { readFileSync } from "node:fs";
import { setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { DEFAULT_SETTINGS } from "../content/settings/schema.js";
import { checkpoint, deferCheckpoints, isDamage, openContentDb } from "../db/open.js";
import type { Job } from "../publish/jobs.js";
import { type IndexerOptions, openJobs } from "../publish/open-jobs.js";
import { renderBatch } from "../publish/render-batch.js";
import { DISK_FULL, isDiskFull, messageOf } from "../support/errors.js";
import { packaged } from "../support/paths.js";

export type IndexerMessage =
  { line: string } | { passed: boolean; planned: number } | { failure: string; isDamage: boolean };

// Readers come first, but not by so much that scrapers could starve a push. Only on Linux is a priority the thread's own.
try {
  if (process.platform === "linux") setPriority(5);
} catch {
  // The process already runs at a lower priority.
}

const options = workerData as IndexerOptions;
const db = openContentDb(options.site.contentDb);
const jobs = openJobs(db, options);
deferCheckpoints(db);
// The first push should not be the one to load and compile the renderer.
const sample = readFileSync(packaged("content", "posts", "formatting.md"), "utf8").replace(/\$/g, "");
renderBatch([
  { key: "", format: "markdown", options: DEFAULT_SETTINGS.markdown, bytes: Buffer.from(sample.repeat(10)) },
]);

const post = (message: IndexerMessage) => parentPort?.postMessage(message);

parentPort?.on("message", async (job: Job) => {
  try {
    const passed = await jobs.run(job, (line) => post({ line }));
    if (job.do === "tidy") checkpoint(db);
    post({ passed, planned: jobs.work().planned });
  } catch (error) {
    post({ failure: isDiskFull(error) ? DISK_FULL : messageOf(error), isDamage: isDamage(error) });
  }
});
