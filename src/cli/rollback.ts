import type { Command } from "commander";
import { runJob } from "./run-job.js";
import { existingSiteOf } from "./site-option.js";

export function define(command: Command): void {
  command
    .description(
      "Makes an earlier publish live immediately. It stays live, even after a restart, until the next push to the live branch.",
    )
    .argument("[COMMIT]", "a commit from `inkhook log`; by default the previous publish")
    .action(async (commit: string | undefined, _, command: Command) => {
      await runJob(existingSiteOf(command), { do: "rollback", commit: commit ?? null });
    });
}
