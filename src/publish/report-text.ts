import { formatProblem, isError } from "../content/problems.js";
import { plural, printable } from "../support/text.js";
import { encodePath, readableUrl } from "../support/urls.js";
import type { Change } from "./changes.js";
import type { Report } from "./reports.js";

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
      return problemLines(report);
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

function problemLines({ problems, more }: Extract<Report, { is: "problems" }>): string[] {
  return [
    ...problems.filter((problem) => !isError(problem)).map(formatProblem),
    ...(more ? [`… and ${plural(more, "more warning")}; \`inkhook check .\` lists all`] : []),
    ...problems.filter(isError).map(formatProblem),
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
