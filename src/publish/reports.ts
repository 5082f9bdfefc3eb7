import type { Entry } from "../content/entry.js";
import { isError, type Problem } from "../content/problems.js";
import { isSharedDraft, sharedPath } from "../content/sharing.js";
import type { KnownProblem, ServedFile } from "../db/rows.js";
import type { Plan } from "../plan/build-plan.js";
import type { OnStage, Stage } from "../plan/stage.js";
import { printable } from "../support/text.js";
import type { Change } from "./changes.js";

/** What a commit would do if it were pushed. */
export interface Trial {
  /** The new ones, and all those of its entry. */
  problems: Problem[];
  /** A `write` key may not make this change. */
  isForbidden?: true;
  entry?: Pick<Entry, "url" | "draft" | "opensAt">;
  page?: { html: string; files: (ServedFile & { url: string | null; width: number | null })[] };
}

/** An event from a job. The terminal, the log and the local preview each choose what to show, and how. */
export type Report =
  /** This is never shown. If the job is slow, progress.ts turns it into progress reports. */
  | { is: "stage"; stage: Stage }
  | ({ is: "progress"; seconds: number } & Stage)
  /** summaries.ts makes these two. `more` counts the warnings or changes that are left out. */
  | { is: "problems"; problems: Problem[]; more?: number }
  | { is: "changes"; changes: Change[]; siteUrl: string; more?: number }
  | { is: "verdict"; outcome: "published" | "refused" | "failed"; message: string }
  /** `url` is a secret. */
  | { is: "preview"; branch: string; url: string }
  /** So is this one. */
  | { is: "shared"; path: string; url: string }
  /** This is never shown, because it may hold a draft. */
  | { is: "trial"; trial: Trial }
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

/** The addresses of the shared drafts that a plan has published. */
export const sharedDrafts = ({ entries, identities }: Plan, siteUrl: string): Report[] => [
  ...entries.flatMap(({ entry }): Report | [] => {
    const token = isSharedDraft(entry) && identities.get(entry.path)?.shareToken;
    return token ? { is: "shared", path: entry.path, url: siteUrl + sharedPath(token) } : [];
  }),
];

/**
 * Warnings are compared by message. Errors are also compared by file hash, so an edited broken file is checked again.
 */
export function newProblems(problems: KnownProblem[], known: KnownProblem[]): KnownProblem[] {
  if (known.length === 0) return problems;
  const keyOf = (problem: KnownProblem) =>
    `${problem.file}\0${problem.message}\0${isError(problem) ? problem.hash : ""}`;
  const seen = new Set(known.map(keyOf));
  const said = new Set(known.map(({ message }) => message));
  return problems.filter((problem) => !seen.has(keyOf(problem)) && !(problem.isSaidOnce && said.has(problem.message)));
}

export const stagesTo =
  (report: Reporter): OnStage =>
  (stage) =>
    report({ is: "stage", stage });

export const shortCommit = (commit: string | null): string => commit?.slice(0, 7) ?? "the folder";

const MAX_NAMED = 5;

export function nameSome(paths: string[]): string {
  const rest = paths.length > MAX_NAMED ? ` and ${paths.length - MAX_NAMED} more` : "";
  return printable(paths.slice(0, MAX_NAMED).join(", ")) + rest;
}
