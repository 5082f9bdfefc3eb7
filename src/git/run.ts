import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { codeOf } from "../support/errors.js";
import { gitFailure, gitNotFound } from "./errors.js";
import { launchGit } from "./launch.js";

export interface GitCommands {
  text(args: string[]): Promise<string>;
  /** Null when git fails. */
  attempt(args: string[]): Promise<string | null>;
}

/** Git through `spawn`, for streams and for the calls that a push waits for. Everything else uses client.ts. */
export interface Git extends GitCommands {
  start(args: string[], variables?: Record<string, string>): ChildProcessWithoutNullStreams;
  text(args: string[], variables?: Record<string, string>): Promise<string>;
}

export function withAttempt<Text extends GitCommands["text"]>(text: Text) {
  const attempt = (args: string[]) =>
    text(args).then(
      (output) => output.trim(),
      () => null,
    );
  return { text, attempt };
}

export function createGit(leading: string[], fixed: Record<string, string> = {}, launch = launchGit): Git {
  const start: Git["start"] = (args, variables) => {
    const child = launch([...leading, ...args], { LC_ALL: "C", ...fixed, ...variables });
    // Git may exit without reading its input; its status says why.
    child.stdin.on("error", () => {});
    return child;
  };
  const text: Git["text"] = async (args, variables) => {
    const child = start(args, variables);
    const chunks: Buffer[] = [];
    child.stdin.end();
    child.stdout.on("data", (chunk: Buffer) => chunks.push(chunk));
    await finished(child);
    return Buffer.concat(chunks.splice(0)).toString();
  };
  return { start, ...withAttempt(text) };
}

export function finished(child: ChildProcessWithoutNullStreams): Promise<void> {
  let stderrText = "";
  child.stderr.on("data", (chunk: Buffer) => {
    stderrText = (stderrText + chunk).slice(-2000);
  });
  return new Promise((resolve, reject) => {
    child.on("error", (error) => reject(codeOf(error) === "ENOENT" ? gitNotFound() : error));
    child.on("close", (status) =>
      status === 0 ? resolve() : reject(gitFailure(stderrText, child.signalCode ?? status)),
    );
  });
}
