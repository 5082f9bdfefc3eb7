import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { codeOf, UserError } from "../support/errors.js";

export class GitError extends Error {}

/** Runs git with fixed leading arguments and extra variables. */
export interface Git {
  start(args: string[], variables?: Record<string, string>): ChildProcessWithoutNullStreams;
  text(args: string[], variables?: Record<string, string>): Promise<string>;
  /** Null when git fails. */
  attempt(args: string[]): Promise<string | null>;
}

/** simple-git buffers output and waits 50 ms after a silent command, so what a push waits for is spawned here. */
export function createGit(leading: string[], fixed: Record<string, string> = {}): Git {
  const git: Git = {
    start(args, variables) {
      const child = spawn("git", [...leading, ...args], {
        env: { ...process.env, LC_ALL: "C", ...fixed, ...variables },
      });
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
    child.on("close", (status) =>
      status === 0 ? resolve() : reject(new GitError(`git failed: ${complaint.trim().split("\n").at(-1)}`)),
    );
  });
}
