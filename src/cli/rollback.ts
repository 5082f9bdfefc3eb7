import type { Command } from "commander";
import { runJob } from "./run-job.js";
import { existingSiteOf } from "./site-option.js";

export function register(program: Command): void {
  program
    .command("rollback")
    .summary("make an earlier publish live")
    .description(
      "Makes an earlier publish live at once. It holds, across restarts, until the live branch is next pushed.",
    )
    .argument("[COMMIT]", "a commit from `inkhook log`; by default the publish before this one")
    .action(async (commit: string | undefined, _, command: Command) => {
      await runJob(existingSiteOf(command), { do: "rollback", commit: commit ?? null });
    });
}
