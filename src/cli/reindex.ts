import type { Command } from "commander";
import { runJob } from "./run-job.js";
import { existingSiteOf } from "./site-option.js";

export function define(command: Command): void {
  command
    .description(
      "Publishes whatever is not yet live, as SIGHUP does, and waits for it. The server need not be running.",
    )
    .option("--full", "render every file again; ids, dates and redirects are kept")
    .action(async ({ full = false }: { full?: boolean }, command: Command) => {
      await runJob(existingSiteOf(command), { do: "reindex", full });
    });
}
