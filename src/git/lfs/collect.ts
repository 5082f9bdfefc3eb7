import { DAY, HOUR, MINUTE } from "../../support/durations.js";
import type { Git } from "../run.js";
import { namedObjects, reachableObjects } from "./pointers.js";
import type { LfsStore } from "./store.js";

/** The objects of a refused push wait this long for its repair, so that they need not be uploaded again. */
const GRACE_MS = 7 * DAY;

/** Deletes the objects that no pointer in the repository names. */
export async function collectLfsGarbage(git: Git, store: LfsStore, { atOnce = false } = {}): Promise<void> {
  // An upload that is under way must not be deleted, even by a purge.
  await store.clearIncoming(Date.now() - (atOnce ? MINUTE : HOUR));
  let unused = await store.oids();
  for (const list of [namedObjects, reachableObjects]) {
    const used = unused.length > 0 ? await list(git) : undefined;
    unused = unused.filter((oid) => !used?.has(oid));
  }
  await store.remove(unused, atOnce ? Number.POSITIVE_INFINITY : Date.now() - GRACE_MS);
}
