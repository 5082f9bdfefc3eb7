import { isDeepStrictEqual } from "node:util";
import { editedFiles, type Snapshot } from "../content/snapshot.js";
import type { EditionStore } from "../db/editions.js";
import type { LiveEntryStore } from "../db/live-entries.js";
import type { Layout } from "./read-layout.js";

/** The paths at which a snapshot differs from the live site's. If there is no live site, all paths differ. */
export async function findChangedPaths(
  { snapshot, liveSnapshot, afresh }: { snapshot: Snapshot; liveSnapshot?: Snapshot; afresh?: boolean },
  { settingsKey, rules, roleOf }: Layout,
  layoutOf: (snapshot: Snapshot) => Promise<Layout>,
  editions: EditionStore,
  live: LiveEntryStore,
): Promise<Set<string>> {
  const before = afresh || editions.live()?.settingsKey !== settingsKey ? undefined : liveSnapshot?.files;
  const edited = before && editedFiles(before, snapshot.files);
  const changed = new Set<string>();
  for (const { path, hash, type } of edited ?? snapshot.files.values()) {
    const old = before?.get(path);
    if (old?.hash !== hash || old.type !== type) changed.add(path);
  }
  if (edited) return changed;
  for (const path of before?.keys() ?? live.paths()) if (!snapshot.files.has(path)) changed.add(path);
  // Adding or removing a file can change its neighbours' roles, for example by making a bundle.
  const hasOtherFiles = before && [...changed].some((path) => before.has(path) !== snapshot.files.has(path));
  const earlier =
    !rules.rolesFollowFromPaths && hasOtherFiles && liveSnapshot ? await layoutOf(liveSnapshot) : undefined;
  for (const path of earlier ? snapshot.files.keys() : [])
    if (!isDeepStrictEqual(earlier?.roleOf(path), roleOf(path))) changed.add(path);
  return changed;
}
