import { causeOf } from "../support/errors.js";
import { type Reporter, verdict } from "./reports.js";

export interface RefUpdate {
  ref: string;
  before: string | null;
  commit: string | null;
}

/** A commit that the editor has made, and not pushed. Its objects are in the folder `objects`. */
export interface TrialJob {
  do: "try";
  commit: string;
  parent: string;
  objects: string;
  /** The entry that it writes. */
  path: string;
  /** The hashes of the versions that it was made from. */
  earlier: string[];
  rendersPage: boolean;
}

export type Job =
  | TrialJob
  /** pre-receive. */
  | {
      do: "check";
      updates: RefUpdate[];
      pushOptions: string[];
      /** The name of the folder in objects/ that holds what is being pushed. */
      quarantine: string | null;
      /** The branch that the file HEAD names. With reftable, that is a placeholder. */
      headBranch?: string;
      /** The commits where the history of a shallow clone ends. */
      shallow: string[];
    }
  /** post-update. `liveTip` is what the hook read in the live branch's file, if there is one. */
  | { do: "publish"; refs: string[]; liveTip: string | null }
  | { do: "start" }
  /** Starts the indexer and reads the live site, because a push or a save is likely to follow. */
  | { do: "warm-up" }
  /** Publishes only the branches that moved without a post-update. */
  | { do: "catch-up" }
  | { do: "reindex"; full: boolean }
  | { do: "rollback"; commit: string | null }
  | { do: "purge"; urls: string[] }
  /** Updates tree/ if a large push did not wait for that, and gets ready for the next push. */
  | { do: "check-out" }
  /** One step of the work that a large push defers: filling the search index, and checking every page's templates. It passes when none is left. */
  | { do: "follow-up" }
  /** Housekeeping, while the server is idle. */
  | { do: "tidy" };

/** Resolves to false for a push that is refused. A failure is thrown. */
export type RunJob = (job: Job, report: Reporter) => Promise<boolean>;

export const mayPublish = (job: Job): boolean => !["check", "try", "warm-up"].includes(job.do);

/** Parses the request of hooks/pre-receive or hooks/post-update: one value per line, after its name. */
export function jobFromHook(hook: string | undefined, request: string): Job | null {
  const facts = (name: string) =>
    request.split("\n").flatMap((line) => (line.startsWith(`${name} `) ? line.slice(name.length + 1) : []));
  if (hook === "post-update") return { do: "publish", refs: facts("ref"), liveTip: facts("tip")[0] || null };
  if (hook !== "pre-receive") return null;
  const updates = facts("update").flatMap((line) => {
    const [, before = null, commit = null, ref] = /^(?:0+|([0-9a-f]+)) (?:0+|([0-9a-f]+)) (.+)$/.exec(line) ?? [];
    return ref ? { ref, before, commit } : [];
  });
  return {
    do: "check",
    updates,
    pushOptions: facts("option"),
    shallow: facts("shallow"),
    quarantine: facts("quarantine").find((name) => /^[\w-]+$/.test(name)) ?? null,
    headBranch: /^refs\/heads\/(.+)/.exec(facts("head")[0] ?? "")?.[1],
  };
}

export async function runToVerdict(run: RunJob, job: Job, report: Reporter): Promise<boolean> {
  try {
    return await run(job, report);
  } catch (error) {
    const cause = causeOf(error);
    if (job.do === "check") report(verdict("failed", `Push refused, because it could not be checked: ${cause}`));
    else if (job.do === "publish")
      report(
        verdict("failed", `The push is stored, but not published: ${cause}. The server tries again every minute.`),
      );
    else report(verdict("failed", `Failed: ${cause}`));
    return false;
  }
}
