import { formatProblem, isError, type Problem, sortProblems } from "../content/problems.js";
import type { KnownProblem } from "../db/records.js";
import { plural, printable } from "../support/text.js";
import { encodePath } from "../support/urls.js";
import type { Change } from "./changes.js";
import type { Progress } from "./library.js";

/** Where a job's lines go: to the pusher's terminal, a command's output or the log. */
export type Say = (line: string) => void;

const MOST_CHANGES = 20;
const MOST_WARNINGS = 30;

/** A warning is known by its words; an error also by the file's bytes, so that editing a broken file checks it again. */
export function newProblems(problems: KnownProblem[], known: KnownProblem[]): KnownProblem[] {
  const keyOf = (problem: KnownProblem) =>
    `${problem.file}\0${problem.message}\0${isError(problem) ? problem.hash : ""}`;
  const seen = new Set(known.map(keyOf));
  return problems.filter((problem) => !seen.has(keyOf(problem)));
}

export function sayProblems(problems: Problem[], say: Say): void {
  // What was taken from another engine's settings must not be lost among a first import's warnings.
  const isTopLevel = (problem: Problem) => !problem.file.includes("/");
  const sorted = sortProblems(problems);
  const warnings = sorted
    .filter((problem) => !isError(problem))
    .sort((a, b) => Number(isTopLevel(b)) - Number(isTopLevel(a)));
  for (const problem of warnings.slice(0, MOST_WARNINGS)) say(formatProblem(problem));
  if (warnings.length > MOST_WARNINGS)
    say(`… and ${plural(warnings.length - MOST_WARNINGS, "more warning")}; \`inkhook check .\` lists all`);
  for (const problem of sorted.filter(isError)) say(formatProblem(problem));
}

export function sayChanges(changes: Change[], siteUrl: string, say: Say): void {
  const newestFirst = (change: Change) => ("entry" in change ? -(change.entry.date?.time ?? 0) : 0);
  const sorted = changes.toSorted((a, b) => newestFirst(a) - newestFirst(b));
  // When an entry will appear is worth a line even in a large push.
  const shown =
    sorted.length <= MOST_CHANGES
      ? sorted
      : sorted.filter((change, at) => at < 10 || (change.verb === "scheduled" && at < 100));
  const address = (path: string) => siteUrl + encodePath(path);
  for (const change of shown) say(`  ${change.verb.padEnd(9)} ${describeChange(change, address)}`);
  if (shown.length < changes.length) say(`  … and ${changes.length - shown.length} more`);
}

function describeChange(change: Change, address: (path: string) => string): string {
  if (change.verb === "removed") return address(change.from);
  const { url, path, date, opensAt } = change.entry;
  if (change.verb === "moved") return `${address(change.from)} -> ${address(url)}`;
  if (change.verb === "draft") return printable(path);
  if (change.verb !== "scheduled") return address(url);
  return `${address(url)} appears at ${date?.time === opensAt ? date.iso : new Date(opensAt).toISOString()}`;
}

/** Silent for the first second, then a line a second. */
export function sayProgress(say: Say): Progress {
  let last = Date.now();
  return (done, total) => {
    if (Date.now() - last < 1000) return;
    last = Date.now();
    say(`Rendering: ${done} of ${total} files`);
  };
}

export const shortCommit = (commit: string | null): string => commit?.slice(0, 7) ?? "the folder";
