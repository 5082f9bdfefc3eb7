import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { codeOf, UserError } from "../support/errors.js";
import { launchGit } from "./launch.js";

export class GitError extends Error {
  /** What git wrote to stderr, on one line. */
  complaint = "";
}

/** Runs git with fixed leading arguments and extra variables. */
export interface Git {
  start(args: string[], variables?: Record<string, string>): ChildProcessWithoutNullStreams;
  text(args: string[], variables?: Record<string, string>): Promise<string>;
  /** Null when git fails. */
  attempt(args: string[]): Promise<string | null>;
}

export function createGit(leading: string[], fixed: Record<string, string> = {}, launch = launchGit): Git {
  const git: Git = {
    start(args, variables) {
      const child = launch([...leading, ...args], { LC_ALL: "C", ...fixed, ...variables });
      // Git may exit without reading its input; its status says why.
      child.stdin.on("error", () => {});
      return child;
    },
    async text(args, variables) {
      const child = git.start(args, variables);
      const chunks: Buffer[] = [];
      child.stdin.end();
      child.stdout.on("data", (chunk: Buffer) => chunks.push(chunk));
      await finished(child);
      return Buffer.concat(chunks).toString();
    },
    attempt: (args) =>
      git.text(args).then(
        (text) => text.trim(),
        () => null,
      ),
  };
  return git;
}

export function finished(child: ChildProcessWithoutNullStreams): Promise<void> {
  let complaint = "";
  child.stderr.on("data", (chunk: Buffer) => {
    complaint = (complaint + chunk).slice(-2000);
  });
  return new Promise((resolve, reject) => {
    child.on("error", (error) =>
      reject(codeOf(error) === "ENOENT" ? new UserError("git was not found; install it") : error),
    );
    child.on("close", (status) => {
      if (status === 0) return resolve();
      const lines = complaint
        .split("\n")
        .map((line) => line.trim())
        .filter(Boolean);
      const fatal = lines.findIndex((line) => line.startsWith("fatal:"));
      const error = new GitError(`git failed: ${lines.at(fatal) ?? `it was ended (${child.signalCode ?? status})`}`);
      reject(Object.assign(error, { complaint: (fatal === -1 ? lines : lines.slice(0, fatal + 1)).join(" ") }));
    });
  });
}
