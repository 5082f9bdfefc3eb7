import { isError, type Problem } from "../content/problems.js";
import type { KnownProblem } from "../db/rows.js";
import type { OnStage, Stage } from "../plan/stage.js";
import type { Change } from "./changes.js";

/** What a job has to tell. The terminal, the log and the local preview each choose what to show, and how. */
export type Report =
  /** Never shown: progress.ts makes progress of it, if the job is slow. */
  | { is: "stage"; stage: Stage }
  | ({ is: "progress"; seconds: number } & Stage)
  | { is: "problems"; problems: Problem[] }
  | { is: "changes"; changes: Change[]; siteUrl: string }
  | { is: "verdict"; outcome: "published" | "refused" | "failed"; message: string }
  /** `url` is a secret. */
  | { is: "preview"; branch: string; url: string }
  | { is: "notice"; level: "info" | "warning"; message: string };

export type Reporter = (report: Report) => void;

export const notice = (message: string, level: "info" | "warning" = "info"): Report => ({
  is: "notice",
  level,
  message,
});

export const verdict = (outcome: "published" | "refused" | "failed", message: string): Report => ({
  is: "verdict",
  outcome,
  message,
});

/** A warning is known by its words; an error also by the file's bytes, so that editing a broken file checks it again. */
export function newProblems(problems: KnownProblem[], known: KnownProblem[]): KnownProblem[] {
  const keyOf = (problem: KnownProblem) =>
    `${problem.file}\0${problem.message}\0${isError(problem) ? problem.hash : ""}`;
  const seen = new Set(known.map(keyOf));
  return problems.filter((problem) => !seen.has(keyOf(problem)));
}

export const stagesTo =
  (report: Reporter): OnStage =>
  (stage) =>
    report({ is: "stage", stage });

export const shortCommit = (commit: string | null): string => commit?.slice(0, 7) ?? "the folder";
