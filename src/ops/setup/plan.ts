import { existsSync, readFileSync } from "node:fs";
import { UserError } from "../../support/errors.js";
import type { OwnFiles } from "./own-files.js";

export interface Step {
  /** A description in the imperative, such as "write /etc/logrotate.d/inkhook". */
  says: string;
  run(): unknown;
}

/** A replacement that a changed flag requires in a file. */
export type Edit = [from: string, to: string];

export function createPlan(files: OwnFiles) {
  const steps: Step[] = [];
  const advice: string[] = [];

  /** Returns false, and adds advice, for a file that setup does not manage. */
  function mayWrite(path: string, text: string): boolean {
    const state = files.stateOf(path, text);
    if (state !== "edited" && state !== "foreign") return true;
    const why = state === "edited" ? "has been edited" : "was not written by setup";
    advice.push(`${path} ${why}, so it is left as it is. For setup's version, move it away and run setup again.`);
    return false;
  }

  /** Whether the owner has written or edited the file. */
  const isOwners = (path: string) => ["edited", "foreign"].includes(files.stateOf(path, null));

  /** Throws if a changed flag requires edits to a file that the owner manages. */
  function requireEdits(path: string, edits: Edit[]): void {
    if (!isOwners(path) || !existsSync(path)) return;
    const changes = readFileSync(path, "utf8")
      .split("\n")
      .flatMap((line, index) => {
        const edited = edits.reduce((soFar, edit) => applyEdit(soFar, edit), line);
        return edited === line || /^\s*#/.test(line) ? [] : [`  line ${index + 1}: ${edited.trim()}`];
      });
    if (changes.length === 0) return;
    throw new UserError(
      `${path} is not managed by setup and does not match the new flags, so nothing was changed. Change these lines to:\n${changes.join("\n")}\nThen run this command again.`,
    );
  }

  return {
    steps,
    advice,
    files,
    isOwners,
    requireEdits,
    step: (says: string, run: Step["run"]) => void steps.push({ says, run }),

    /** Returns whether the file will change. `write` may do more than write it. */
    write(path: string, text: string, what: string, write: Step["run"] = () => files.write(path, text)): boolean {
      const changes = mayWrite(path, text) && files.stateOf(path, text) !== "same";
      if (changes) steps.push({ says: `write ${path} (${what})`, run: write });
      return changes;
    },
  };
}

/** Whole words only, so that port 3000 is not found in 30001, nor /srv/blog in /srv/blog2. */
const applyEdit = (line: string, [from, to]: Edit): string =>
  line.replace(new RegExp(`${from.replace(/[^\w\s]/g, "\\$&")}(?![\\w.:-]|/\\w)`, "g"), () => to);

export type Plan = ReturnType<typeof createPlan>;
