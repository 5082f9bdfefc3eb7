import { momentAt } from "../content/dates.js";
import type { SnapshotFile } from "../content/snapshot.js";
import type { Identity } from "../db/records.js";
import type { History } from "../git/history.js";
import { uuidV5 } from "../support/hash.js";
import type { Baseline } from "./baseline.js";
import { hashInKey } from "./library.js";

/** Part of every derived feed id. Changing it would show every subscriber every post again. */
const NAMESPACE = "5b1c7a0e-6f0b-4f57-9d0c-0d1f6f4b8e21";

/**
 * Gives each file its identity. A stored one is kept wherever the file can be followed; a new one is derived from
 * the commit and path that first added the file, so that every replica derives the same.
 */
export async function traceIdentities(
  files: SnapshotFile[],
  baseline: Baseline,
  allStored: () => Map<string, Identity>,
  getHistory: () => Promise<History | null>,
  timezone: string,
): Promise<Map<string, Identity>> {
  const paths = new Set(files.map(({ path }) => path));
  const vanished = [...baseline.entries.values()].filter(({ path }) => !paths.has(path));
  if (vanished.length === 0 && files.every(({ path }) => baseline.identities.has(path))) return baseline.identities;

  // A file can have come from any path, also one outside the push's reach.
  const stored = new Map([...allStored(), ...baseline.identities]);
  baseline.identities = stored;
  const history = await getHistory();
  const since = baseline.commit;
  const [events, renames, isFastForward] = await Promise.all([
    history?.events(since) ?? [],
    history && since && vanished.length > 0 ? history.renames(since) : new Map<string, string>(),
    history && since ? history.descendsFrom(since) : false,
  ]);

  const taken = new Set([...stored.values()].map(({ id }) => id));
  const fresh = (origin: string, firstSeen: string): Identity => {
    let id = uuidV5(NAMESPACE, origin);
    while (taken.has(id)) id = uuidV5(NAMESPACE, id);
    taken.add(id);
    return { id, firstSeen, firstUrl: null, firstSite: null };
  };
  const replayed = new Map(stored);
  for (const { path, from, commit, date } of events) {
    const identity = replayed.get(from ?? path) ?? fresh(`${commit} ${path}`, date);
    if (from !== null) replayed.delete(from);
    replayed.set(path, identity);
  }

  const wasStored = new Set(stored.values());
  const sameBytes = new Map(vanished.map(({ documentKey, path }) => [hashInKey(documentKey), path]));
  const ifStored = (identity: Identity | undefined) => (identity && wasStored.has(identity) ? identity : undefined);
  const sources: ((file: SnapshotFile) => Identity | undefined)[] = [
    // After a force push the replay may repeat renames that were followed long ago.
    ({ path }) => (!isFastForward && baseline.entries.has(path) ? stored.get(path) : undefined),
    ({ path }) => (isFastForward ? ifStored(replayed.get(path)) : undefined),
    ({ path }) => stored.get(renames.get(path) ?? ""),
    ({ hash, path }) => (baseline.entries.has(path) ? undefined : stored.get(sameBytes.get(hash) ?? "")),
    ({ path }) => stored.get(path),
    ({ path }) => replayed.get(path),
    ({ path, modified }) => fresh(path, momentAt(Math.floor((modified ?? Date.now()) / 1000) * 1000, timezone).iso),
  ];

  const identities = new Map<string, Identity>();
  const claimed = new Set<Identity>();
  for (const source of sources) {
    for (const file of files) {
      const identity = identities.has(file.path) ? undefined : source(file);
      if (!identity || claimed.has(identity)) continue;
      claimed.add(identity);
      identities.set(file.path, identity);
    }
  }
  return identities;
}
