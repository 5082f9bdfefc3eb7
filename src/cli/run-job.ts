import { existsSync } from "node:fs";
import { createEditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { LIVE } from "../db/records.js";
import { claimSite, openSoundContentDb } from "../ops/claim.js";
import { requireOwner } from "../ops/site.js";
import { type Job, runToVerdict } from "../publish/jobs.js";
import type { Say } from "../publish/report.js";
import { askServer } from "../server/control.js";
import type { ServerStatus } from "../server/primary.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { note } from "./shared.js";

/** Runs a job in this process, with the address that the server was last given. */
export async function runHere(site: SitePaths, db: Db, job: Job, say: Say): Promise<boolean> {
  const { openJobs } = await import("../publish/open-jobs.js");
  const settings = createEditionStore(db).settings(LIVE);
  const url = settings?.writtenUrl === undefined ? undefined : settings.url;
  return runToVerdict(openJobs(db, { site, url, listenUrl: "", tree: undefined }).run, job, say);
}

/** Has the server run a job, or runs it here when the server is down. A failure sets the exit code. */
export async function runJob(site: SitePaths, job: Job, say: Say): Promise<boolean> {
  const route: Say = (line) => (/^Failed: |^Rendering: |:\d+: (?:error|warning): /.test(line) ? note(line) : say(line));
  let passed = await askServer(site.socket, "/job", JSON.stringify(job), route);
  if (passed === null) {
    if (!existsSync(site.repo))
      throw new UserError("the server is not running, and this site has no repository; start it with --tree");
    requireOwner(site);
    const release = claimSite(site);
    const db = openSoundContentDb(site, note);
    passed = await runHere(site, db, job, route);
    db.close();
    release();
  }
  if (!passed) process.exitCode = 1;
  return passed;
}

/** What the running server says of itself, or nothing when it is down. */
export async function serverStatus(site: SitePaths): Promise<ServerStatus | undefined> {
  const answers: ServerStatus[] = [];
  await askServer(site.socket, "/status", "", (line) => answers.push(JSON.parse(line)));
  return answers[0];
}
