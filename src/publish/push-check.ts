import { isError } from "../content/problems.js";
import type { KnownProblem } from "../db/rows.js";
import { bringsShallowHistory, findLostEdits } from "../git/pushed-history.js";
import type { GitCommands } from "../git/run.js";
import { plural } from "../support/text.js";
import type { Job } from "./jobs.js";
import { describeMissing } from "./large-files.js";
import { nameSome, newProblems, notice, type Reporter, verdict } from "./reports.js";
import { problemsReport } from "./summaries.js";

const SKIP_INVALID = "skip-invalid";
const DISCARD_EDITS = "discard-edits";
const OPTIONS = [SKIP_INVALID, DISCARD_EDITS];

interface PushParts {
  /** It can read the pushed objects. */
  git: GitCommands;
  liveBranch: string;
  /** The paths of the Git LFS files that did not come with the push. */
  findMissing(): Promise<string[]>;
  problemsOf(commit: string): Promise<{ found: KnownProblem[]; known: KnownProblem[] }>;
}

/** Decides whether a push may move its branches. Only the live one is refused for its errors, as previews show theirs. */
export async function checkPush(
  { updates, pushOptions, shallow }: Extract<Job, { do: "check" }>,
  { git, liveBranch, findMissing, problemsOf }: PushParts,
  report: Reporter,
): Promise<boolean> {
  function refuse(message: string, ...advice: string[]): false {
    report(verdict("refused", message));
    for (const line of advice) report(notice(line));
    return false;
  }

  for (const option of pushOptions.filter((name) => !OPTIONS.includes(name))) {
    report(notice(`The push option "${option}" is ignored; the options are ${OPTIONS.join(" and ")}.`));
  }
  const commits = updates.flatMap(({ commit }) => commit ?? []);
  if (await bringsShallowHistory(git, commits, shallow))
    return refuse(
      "Push refused, because it comes from a shallow clone. Dates and ids need the whole history.",
      "Run `git fetch --unshallow` there, and push again.",
    );

  const update = updates.find(({ ref }) => ref === `refs/heads/${liveBranch}`);
  const [missing, lostEdits] = await Promise.all([
    findMissing(),
    update?.before && update.commit ? findLostEdits(git, update.before, update.commit) : [],
  ]);
  if (missing.length > 0 && !pushOptions.includes(SKIP_INVALID))
    return refuse(
      `Push refused, because ${describeMissing(missing)}. The live site is unchanged.`,
      "Upload them with `git lfs install && git lfs push --all REMOTE`, and push again.",
      `If they are lost, publish the rest with: git push -o ${SKIP_INVALID}`,
    );
  if (!update) return true;
  if (update.commit === null)
    return refuse(
      `Push refused: ${liveBranch} is the live branch, and cannot be deleted. To go back, use \`inkhook rollback\`.`,
      "If a mirror has another default branch, make that the live one. In the site's repo.git, run: git symbolic-ref HEAD refs/heads/BRANCH",
    );
  // A warning would not do, because a forge shows the output of a mirror's push only if it fails.
  if (lostEdits.length > 0 && !pushOptions.includes(DISCARD_EDITS))
    return refuse(
      `Push refused, because it would discard what the editor saved in ${nameSome(lostEdits)}. The live site is unchanged.`,
      `Merge it with \`git pull --no-rebase REMOTE ${liveBranch}\`, where REMOTE is this site, and push again.`,
      `To discard it, use: git push --force -o ${DISCARD_EDITS}`,
    );

  const { found, known } = await problemsOf(update.commit);
  const problems = newProblems(found, known);
  const errors = problems.filter(isError).length;
  const older = found.filter(isError).length - errors;
  report(problemsReport(problems));
  if (older > 0) report(notice(`Still skipped: ${plural(older, "earlier error")}; \`inkhook check .\` lists them.`));
  if (errors === 0) return true;
  if (pushOptions.includes(SKIP_INVALID)) {
    report(notice(`Skipping ${plural(errors, "error")}. A file that was live before keeps its last good version.`));
    return true;
  }
  return refuse(
    `Push refused: ${plural(errors, "error")}. The live site is unchanged.`,
    `Fix the errors and push again, or publish the rest with: git push -o ${SKIP_INVALID}`,
  );
}
