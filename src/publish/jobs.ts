import { DISK_FULL, isDiskFull, messageOf } from "../support/errors.js";
import { printable } from "../support/text.js";
import type { Say } from "./report.js";

export interface RefUpdate {
  ref: string;
  /** Null when the ref is being deleted. */
  commit: string | null;
}

/** All that the indexer can be asked to do. */
export type Job =
  /** pre-receive. `quarantine` is the name of the folder in objects/ that holds what is being pushed. */
  | { do: "check"; updates: RefUpdate[]; pushOptions: string[]; quarantine: string | null }
  /** post-update */
  | { do: "publish"; refs: string[] }
  /** Publishes what was pushed while the server was down, and no more. */
  | { do: "start" }
  | { do: "reindex"; full: boolean }
  | { do: "rollback"; commit: string | null }
  /** Housekeeping, and getting ready for the next push, while nobody waits. */
  | { do: "tidy" };

/** Resolves to false for a push that is refused. A failure is thrown. */
export type RunJob = (job: Job, say: Say) => Promise<boolean>;

/** Reads what hooks/pre-receive and hooks/post-update send: one fact a line, named by its first word. */
export function jobFromHook(hook: string | undefined, request: string): Job | null {
  const facts = (name: string) =>
    request.split("\n").flatMap((line) => (line.startsWith(`${name} `) ? line.slice(name.length + 1) : []));
  if (hook === "post-update") return { do: "publish", refs: facts("ref") };
  if (hook !== "pre-receive") return null;
  const updates = facts("update").flatMap((line) => {
    const [, commit, ref] = /^[0-9a-f]+ ([0-9a-f]+) (.+)$/.exec(line) ?? [];
    return commit && ref ? { ref, commit: /^0+$/.test(commit) ? null : commit } : [];
  });
  return {
    do: "check",
    updates,
    pushOptions: facts("option"),
    quarantine: facts("quarantine").find((name) => /^[\w-]+$/.test(name)) ?? null,
  };
}

/** Runs a job for someone who is waiting, and tells them of a failure in words. */
export async function runToVerdict(run: RunJob, job: Job, say: Say): Promise<boolean> {
  try {
    return await run(job, say);
  } catch (error) {
    const cause = printable(isDiskFull(error) ? DISK_FULL : messageOf(error));
    if (job.do === "check") say(`Push refused, as it could not be checked: ${cause}`);
    else if (job.do === "publish")
      say(`The push is stored, but not published: ${cause}. Then run \`inkhook reindex\`.`);
    else say(`Failed: ${cause}`);
    return false;
  }
}
