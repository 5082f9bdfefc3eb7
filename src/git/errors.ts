import { UserError } from "../support/errors.js";

export class GitError extends Error {
  stderrText = "";
}

export const gitNotFound = () => new UserError("git was not found; install it");

export function gitFailure(stderr: string, ending: number | string | null): GitError {
  const lines = stderr
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const fatal = lines.findIndex((line) => line.startsWith("fatal:"));
  const cause = lines.at(fatal) ?? `it exited (${ending ?? "by a signal"})`;
  const stderrText = (fatal === -1 ? lines : lines.slice(0, fatal + 1)).join(" ") || cause;
  return Object.assign(new GitError(`git failed: ${cause}`), { stderrText });
}
