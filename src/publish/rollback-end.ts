import type { Snapshot } from "../content/snapshot.js";
import { plural } from "../support/text.js";
import type { Change } from "./changes.js";
import { shortCommit } from "./reports.js";

const MAX_NAMED = 5;

export interface RollbackEnd {
  /** The commit that the rollback made live, the one that it replaced, and the one that is live now. */
  held: Snapshot;
  undone: Snapshot;
  pushed: Snapshot;
  changes: Change[];
}

/** A rollback does not move the branch, so the next push republishes what was rolled back, which is easy to forget. */
export function describeRollbackEnd({ held, undone, pushed, changes }: RollbackEnd): string {
  const isBack = (path: string) => {
    const [heldHash, undoneHash, pushedHash] = [held, undone, pushed].map(({ files }) => files.get(path)?.hash);
    const isAddedAgain = !heldHash && undoneHash && pushedHash;
    return Boolean(isAddedAgain || (pushedHash === undoneHash && pushedHash !== heldHash));
  };
  const entries = changes.filter(({ verb, path }) => verb !== "draft" && isBack(path)).map(({ path }) => path);
  const paths =
    entries.length > 0 ? entries : [...new Set([...held.files.keys(), ...pushed.files.keys()])].filter(isBack);
  const ended = `This push ends the rollback to ${shortCommit(held.commit)}`;
  if (paths.length === 0) return `${ended}.`;
  const count = entries.length > 0 ? plural(paths.length, "entry", "entries") : plural(paths.length, "file");
  const named = paths.slice(0, MAX_NAMED).join(", ") + (paths.length > MAX_NAMED ? ", …" : "");
  return `${ended}, and brings back what was rolled back, in ${count}: ${named}. To undo that permanently, \`git revert\` it and push.`;
}
