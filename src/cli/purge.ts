import type { Command } from "commander";
import { askServer } from "../server/control.js";
import { UserError } from "../support/errors.js";
import { runJob, toTerminal } from "./run-job.js";
import { repeated } from "./shared.js";
import { existingSiteOf } from "./site-option.js";

export function define(command: Command): void {
  command
    .description(
      "Erases every commit that is not on a branch, and all data derived from it. First force-push a history without the secret. It cannot be undone.",
    )
    .option("--url <URL>", "also erase this former URL of an entry; may be repeated", repeated)
    .action(async ({ url = [] }: { url?: string[] }, command: Command) => {
      const site = existingSiteOf(command);
      // Otherwise, statistics still in the server's memory would be written after the purge.
      await askServer(site.socket, "/sync", "", () => {});
      let hasAnswered = false;
      await runJob(site, { do: "purge", urls: url }, (report) => {
        hasAnswered = true;
        toTerminal(report);
      });
      if (!hasAnswered) throw new UserError("the running server is an older version, which cannot purge; restart it");
    });
}
