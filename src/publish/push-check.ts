import { isError } from "../content/problems.js";
import { plural, printable } from "../support/text.js";
import type { Job } from "./jobs.js";
import type { Plan } from "./plan.js";
import { newProblems, type Say, sayProblems } from "./report.js";

const SKIP_INVALID = "skip-invalid";

/** Decides whether a push may move the live branch. Other branches are not held back: their previews show their faults. */
export async function checkPush(
  { updates, pushOptions }: Extract<Job, { do: "check" }>,
  liveBranch: string,
  planCommit: (commit: string) => Promise<Plan>,
  say: Say,
): Promise<boolean> {
  for (const option of pushOptions.filter((name) => name !== SKIP_INVALID)) {
    say(`The push option "${printable(option)}" is ignored; the only one is ${SKIP_INVALID}.`);
  }
  const update = updates.find(({ ref }) => ref === `refs/heads/${liveBranch}`);
  if (!update) return true;
  if (update.commit === null) {
    say(`Push refused: ${liveBranch} is the live branch, and cannot be deleted. To go back, use \`inkhook rollback\`.`);
    return false;
  }

  const plan = await planCommit(update.commit);
  const brought = newProblems(plan.problems, plan.baseline.problems);
  const errors = brought.filter(isError).length;
  const older = plan.problems.filter(isError).length - errors;
  sayProblems(brought, say);
  if (older > 0) say(`Still skipped: ${plural(older, "earlier error")}; \`inkhook check .\` lists them.`);
  if (errors === 0) return true;
  if (pushOptions.includes(SKIP_INVALID)) {
    say(`Skipping ${plural(errors, "error")}. A file that was live before keeps its last good version.`);
    return true;
  }
  say(`Push refused: ${plural(errors, "error")}. The live site is unchanged.`);
  say(`Mend and push again, or publish the rest with: git push -o ${SKIP_INVALID}`);
  return false;
}
