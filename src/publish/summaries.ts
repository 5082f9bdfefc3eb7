import { isError, type Problem, sortProblems } from "../content/problems.js";
import { extended } from "../support/objects.js";
import { plural } from "../support/text.js";
import type { Change } from "./changes.js";
import type { Report } from "./reports.js";

const MAX_WARNINGS = 30;
const MAX_CHANGES = 20;

/** A large push lists only its newest entries, and those that are scheduled. */
export function changesReport(changes: Change[], siteUrl: string): Report {
  const isShown = ({ verb }: Change, at: number) =>
    changes.length <= MAX_CHANGES || at < 10 || (verb === "scheduled" && at < 100);
  const shown = changes.toSorted((a, b) => b.time - a.time).filter(isShown);
  return { is: "changes", changes: shown, siteUrl, more: changes.length - shown.length };
}

/** Identical warnings in several files are shown once, with the number of files. */
function onceEach(warnings: Problem[]): (Problem & { others: number })[] {
  const groups = new Map<string, Problem[]>();
  for (const problem of warnings) groups.get(problem.message)?.push(problem) ?? groups.set(problem.message, [problem]);
  return [...groups.values()].flatMap((group) => {
    const others = new Set(group.map(({ file }) => file)).size - 1;
    const uses = group.reduce((sum, problem) => sum + (problem.uses ?? 0), 0);
    const files = plural(others + 1, "file");
    const count = uses > 0 ? ` (${plural(uses, "use")} in ${files})` : others > 0 ? ` (${files})` : "";
    return group
      .slice(0, count ? 1 : undefined)
      .map((first) => extended(first, { others: others + uses, message: first.message + count }));
  });
}

/** Lists all errors, and the first warnings. */
export function problemsReport(problems: Problem[]): Report {
  // Warnings about settings come first, so that they are not lost among a first import's warnings.
  const isTopLevel = (problem: Problem & { others: number }) => !problem.file.includes("/") || problem.others > 0;
  const sorted = sortProblems(problems);
  const warnings = onceEach(sorted.filter((problem) => !isError(problem))).sort(
    (a, b) => Number(isTopLevel(b)) - Number(isTopLevel(a)),
  );
  const shown = warnings.slice(0, MAX_WARNINGS);
  return { is: "problems", problems: [...shown, ...sorted.filter(isError)], more: warnings.length - shown.length };
}
