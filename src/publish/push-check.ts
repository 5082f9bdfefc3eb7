import { isError } from "../content/problems.js";
import type { KnownProblem } from "../db/rows.js";
import { plural } from "../support/text.js";
import type { Job } from "./jobs.js";
import { describeMissing } from "./large-files.js";
import { newProblems, notice, type Reporter, verdict } from "./reports.js";

const SKIP_INVALID = "skip-invalid";

/**
 * Decides whether a push may move its branches. Only the live one is refused for its errors, as previews show theirs.
 * `missing` has the paths of the Git LFS files that did not come with the push.
 */
export async function checkPush(
  { updates, pushOptions }: Extract<Job, { do: "check" }>,
  { liveBranch, missing }: { liveBranch: string; missing: string[] },
  problemsOf: (commit: string) => Promise<{ found: KnownProblem[]; known: KnownProblem[] }>,
  report: Reporter,
): Promise<boolean> {
  for (const option of pushOptions.filter((name) => name !== SKIP_INVALID)) {
    report(notice(`The push option "${option}" is ignored; the only one is ${SKIP_INVALID}.`));
  }
  if (missing.length > 0 && !pushOptions.includes(SKIP_INVALID)) {
    report(verdict("refused", `Push refused, because ${describeMissing(missing)}. The live site is unchanged.`));
    report(notice("Upload them with `git lfs install && git lfs push --all REMOTE`, and push again."));
    report(notice(`If they are lost, publish the rest with: git push -o ${SKIP_INVALID}`));
    return false;
  }
  const update = updates.find(({ ref }) => ref === `refs/heads/${liveBranch}`);
  if (!update) return true;
  if (update.commit === null) {
    const message = `Push refused: ${liveBranch} is the live branch, and cannot be deleted. To go back, use \`inkhook rollback\`.`;
    report(verdict("refused", message));
    return false;
  }
  const { found, known } = await problemsOf(update.commit);
  const problems = newProblems(found, known);
  const errors = problems.filter(isError).length;
  const older = found.filter(isError).length - errors;
  report({ is: "problems", problems });
  if (older > 0) report(notice(`Still skipped: ${plural(older, "earlier error")}; \`inkhook check .\` lists them.`));
  if (errors === 0) return true;
  if (pushOptions.includes(SKIP_INVALID)) {
    report(notice(`Skipping ${plural(errors, "error")}. A file that was live before keeps its last good version.`));
    return true;
  }
  report(verdict("refused", `Push refused: ${plural(errors, "error")}. The live site is unchanged.`));
  report(notice(`Fix the errors and push again, or publish the rest with: git push -o ${SKIP_INVALID}`));
  return false;
}
