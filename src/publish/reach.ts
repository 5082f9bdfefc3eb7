import type { Entry } from "../content/entry.js";
import { looseKey } from "../content/routes.js";
import type { SnapshotFile } from "../content/snapshot.js";
import type { NeighbourStore } from "../db/neighbours.js";
import type { Member } from "./cast.js";
import { assetKey, keysOf, servedKey } from "./site-index.js";
import type { Survey } from "./survey.js";

type Files = ReadonlyMap<string, SnapshotFile>;

export function changedPaths(before: Files, after: Files): string[] {
  const changed: string[] = [];
  let kept = 0;
  for (const file of after.values()) {
    const old = before.get(file.path);
    if (old) kept += 1;
    if (old !== file && (old?.hash !== file.hash || old.type !== file.type)) changed.push(file.path);
  }
  return kept === before.size ? changed : [...changed, ...[...before.keys()].filter((path) => !after.has(path))];
}

/** Entries that share one of these are judged together: a feed id must be unique, and episodes follow their show. */
export function groupKeys({ guid, showName }: Entry): string[] {
  return [...(guid === null ? [] : [`guid ${guid}`]), ...(showName === null ? [] : [`show ${showName}`])];
}

/** All of an entry that a link to it can depend on. */
const stampOf = ({ url, draft, opensAt, aliases }: Entry, identity: string) =>
  JSON.stringify([identity, url, draft, opensAt, aliases]);

/** The live entries outside a reach that what happens inside it bears on. */
export function affectedBeyond(
  reach: ReadonlySet<string>,
  changed: string[],
  members: Member[],
  survey: Survey,
  live: NeighbourStore,
): string[] {
  const keys = new Set<string>();
  const rivals: string[] = [];
  for (const path of changed) {
    const role = survey.roleOf(path);
    keys.add(assetKey(path));
    if (role.is === "public") keys.add(servedKey(role.url));
  }

  const memberAt = new Map(members.map((member) => [member.entry.path, member]));
  for (const path of reach) {
    const [before, after] = [live.at(path), memberAt.get(path)];
    const versions: [Entry, string][] = [];
    if (before) versions.push([before, before.identity]);
    if (after) versions.push([after.entry, after.identity.id]);
    const isSameToOthers = new Set(versions.map((version) => stampOf(...version))).size === 1 && versions.length === 2;
    for (const [entry, identity] of versions) {
      for (const key of [...groupKeys(entry), ...(isSameToOthers ? [] : keysOf(entry, identity))]) keys.add(key);
      for (const rival of [...live.find("url", looseKey(entry.url)), ...live.find("id", identity)])
        rivals.push(rival.path);
    }
  }
  return [...rivals, ...[...keys].flatMap(live.dependingOn)].filter((path) => !reach.has(path));
}
