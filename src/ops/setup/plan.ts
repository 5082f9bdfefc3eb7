import type { OwnFiles } from "./own-files.js";

export interface Step {
  /** An order, such as "write /etc/logrotate.d/inkhook". */
  says: string;
  run(): unknown;
}

/** What setup will do, in order, and what it leaves to the owner. */
export function createPlan(files: OwnFiles) {
  const steps: Step[] = [];
  const advice: string[] = [];

  /** False, with advice, for a file that is not setup's to write. */
  function mayWrite(path: string, text: string): boolean {
    const state = files.stateOf(path, text);
    if (state !== "edited" && state !== "foreign") return true;
    const why = state === "edited" ? "has been edited" : "was not written by setup";
    advice.push(`${path} ${why}, so it is left as it is. For setup's version, move it away and run setup again.`);
    return false;
  }

  return {
    steps,
    advice,
    files,
    mayWrite,
    step: (says: string, run: Step["run"]) => void steps.push({ says, run }),

    /** Returns whether the file will change. */
    write(path: string, text: string, what: string): boolean {
      const changes = mayWrite(path, text) && files.stateOf(path, text) !== "same";
      if (changes) steps.push({ says: `write ${path} (${what})`, run: () => files.write(path, text) });
      return changes;
    },
  };
}

export type Plan = ReturnType<typeof createPlan>;
