import { formatProblem, isError, type Problem, sortProblems } from "../content/problems.js";
import { plural, printable } from "../support/text.js";
import { encodePath, readableUrl } from "../support/urls.js";
import type { Change } from "./changes.js";
import type { Report } from "./reports.js";

const MAX_WARNINGS = 30;

export function linesOf(report: Report): string[] {
  switch (report.is) {
    case "stage":
    case "trial":
      return [];
    case "progress":
      return [
        printable(
          report.total
            ? `${report.doing}: ${report.done} of ${report.total} files`
            : `${report.doing} (${report.seconds} s)`,
        ),
      ];
    case "problems":
      return problemLines(report.problems);
    case "changes":
      return changeLines(report);
    case "preview":
      return [printable(`Preview of ${report.branch}: ${readableUrl(report.url)}`)];
    case "shared":
      return [printable(`Shared ${report.path}: ${readableUrl(report.url)}`)];
    default:
      return [printable(report.message)];
  }
}

export function isDiagnostic(report: Report): boolean {
  if (report.is === "verdict") return report.outcome === "failed";
  return report.is === "notice" ? report.level === "warning" : report.is === "progress" || report.is === "problems";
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
      .map((first) => ({ ...first, others: others + uses, message: first.message + count }));
  });
}

function problemLines(problems: Problem[]): string[] {
  // Warnings about settings come first, so that they are not lost among a first import's warnings.
  const isTopLevel = (problem: Problem & { others: number }) => !problem.file.includes("/") || problem.others > 0;
  const sorted = sortProblems(problems);
  const warnings = onceEach(sorted.filter((problem) => !isError(problem))).sort(
    (a, b) => Number(isTopLevel(b)) - Number(isTopLevel(a)),
  );
  const unshown = warnings.length - MAX_WARNINGS;
  return [
    ...warnings.slice(0, MAX_WARNINGS).map(formatProblem),
    ...(unshown > 0 ? [`… and ${plural(unshown, "more warning")}; \`inkhook check .\` lists all`] : []),
    ...sorted.filter(isError).map(formatProblem),
  ];
}

function changeLines({ changes, siteUrl, more }: Extract<Report, { is: "changes" }>): string[] {
  const lines = changes.map((change) => `  ${change.verb.padEnd(9)} ${describeChange(change, siteUrl)}`);
  return more ? [...lines, `  … and ${more} more`] : lines;
}

function describeChange(change: Change, siteUrl: string): string {
  const addressOf = (path: string) => printable(readableUrl(siteUrl + encodePath(path)));
  const address = addressOf(change.url);
  if (change.verb === "moved") return `${addressOf(change.from)} -> ${address}`;
  if (change.verb === "draft") return printable(change.path);
  return change.verb === "scheduled" ? `${address} appears at ${change.appearsAt}` : address;
}
