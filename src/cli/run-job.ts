import { existsSync } from "node:fs";
import { createEditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { LIVE } from "../db/rows.js";
import { tryAppDb } from "../ops/app-db.js";
import { claimSite, openCheckedContentDb } from "../ops/claim.js";
import { requireOwner } from "../ops/owner.js";
import { type Job, type RunJob, runToVerdict } from "../publish/jobs.js";
import { isDiagnostic, linesOf } from "../publish/report-text.js";
import type { Reporter } from "../publish/reports.js";
import { sendJob } from "../server/control.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { withProgress } from "./progress.js";
import { note, print } from "./shared.js";

export const toTerminal: Reporter = (report) => {
  for (const line of linesOf(report)) (isDiagnostic(report) ? note : print)(line);
};

export const diagnosticsOnly: Reporter = (report) => isDiagnostic(report) && toTerminal(report);

export const runWithProgress = (run: RunJob, job: Job, report: Reporter): Promise<boolean> =>
  withProgress("Reading the files", (onStage) =>
    runToVerdict(run, job, (made) => (made.is === "stage" ? onStage(made.stage) : report(made))),
  );

/** Runs a job in this process, with the URL that the server last used. */
export async function runHere(
  site: SitePaths,
  index: Db,
  app: Db | null,
  job: Job,
  report: Reporter,
): Promise<boolean> {
  const { openJobs } = await import("../ops/jobs.js");
  const settings = createEditionStore(index).settings(LIVE);
  const url = settings?.writtenUrl === undefined ? undefined : settings.url;
  return runWithProgress(openJobs(index, app, { site, url, listenUrl: "", tree: undefined }).run, job, report);
}

/** Runs a job on the server, or in this process if the server is down. A failure sets the exit code. */
export async function runJob(site: SitePaths, job: Job, report = toTerminal): Promise<boolean> {
  let passed = await sendJob(site.socket, job, report);
  if (passed === null) {
    if (!existsSync(site.repo))
      throw new UserError("the server is not running, and this site has no repository; start it with --tree");
    requireOwner(site);
    const release = claimSite(site);
    const index = openCheckedContentDb(site, note);
    const app = tryAppDb(site, note);
    passed = await runHere(site, index, app, job, report);
    index.close();
    app?.close();
    release();
  }
  if (!passed) process.exitCode = 1;
  return passed;
}
