import { accessSync, constants } from "node:fs";
import { text } from "node:stream/consumers";
import { Argument, type Command } from "commander";
import { type Db, IN_MEMORY, openContentDb } from "../db/open.js";
import { openRepository } from "../git/repository.js";
import { branchesOf, howToPublish } from "../publish/branches.js";
import { jobFromHook } from "../publish/jobs.js";
import { linesOf } from "../publish/report-text.js";
import type { Reporter } from "../publish/reports.js";
import { askServer } from "../server/control.js";
import { runHere } from "./run-job.js";
import { note } from "./shared.js";
import { siteOf } from "./site-option.js";

/** A push by a user who cannot write the site's database is still checked, without the cache. */
function openAnyDb(path: string): Db {
  try {
    accessSync(path, constants.W_OK);
    return openContentDb(path);
  } catch {
    // If the database is damaged, the server reports that at its next start.
    return openContentDb(IN_MEMORY);
  }
}

const toPusher: Reporter = (report) => linesOf(report).forEach(note);

/** The hooks run this command when Perl is missing or the server does not respond. */
export function define(command: Command): void {
  command
    .addArgument(new Argument("<NAME>").choices(["pre-receive", "post-update"]))
    .action(async (name: "pre-receive" | "post-update", _, command: Command) => {
      const site = siteOf(command);
      const request = await text(process.stdin);
      const job = jobFromHook(name, request);
      let passed = await askServer(site.socket, `/${name}`, request, toPusher);
      if (passed === null && job?.do === "check") {
        const db = openAnyDb(site.contentDb);
        passed = await runHere(site, db, null, job, toPusher);
        db.close();
      } else if (passed === null && job?.do === "publish") {
        const branches = await branchesOf(openRepository(site), job.refs);
        const outcome = branches.pushed.includes(branches.live) ? "will be published" : "its previews will be built";
        note(`The server is not running. The push is stored, and ${outcome} at its next start.`);
        const advice = howToPublish(branches);
        if (advice) note(advice);
      }
      process.exitCode = passed === false ? 1 : 0;
    });
}
