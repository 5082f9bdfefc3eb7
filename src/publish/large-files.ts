import type { Snapshot } from "../content/snapshot.js";
import { isFirstTime } from "../git/config.js";
import type { LfsStore } from "../git/lfs/store.js";
import type { Git } from "../git/run.js";
import type { Plan } from "../plan/build-plan.js";
import { formatSize, MB } from "../support/sizes.js";
import { plural, printable } from "../support/text.js";
import type { RefUpdate } from "./jobs.js";
import { nameSome, notice, type Reporter, stagesTo } from "./reports.js";

const LARGE_BYTES = 10 * MB;

interface Snapshots {
  lfs: LfsStore;
  snapshotOf(commit: string, git: Git): Promise<Snapshot>;
  liveSnapshot(git: Git): Promise<Snapshot | undefined>;
}

/** Otherwise a pointer was only copied from elsewhere, so git-lfs cannot upload its file, and the plan warns of it. */
async function usesLfs(snapshot: Snapshot): Promise<boolean> {
  const files = [...snapshot.files.values()].filter(
    ({ path, type, size }) => /(?:^|\/)\.gitattributes$/.test(path) && type === "file" && size < MB,
  );
  for await (const [, bytes] of snapshot.read(files)) if (/^[^#\n]*\sfilter=lfs\b/m.test(bytes.toString())) return true;
  return false;
}

/** The paths of the Git LFS files that the pushed branches have, the live site lacks, and the server was not given. */
export async function findMissingObjects(
  { lfs, snapshotOf, liveSnapshot }: Snapshots,
  updates: RefUpdate[],
  git: Git,
  report: Reporter,
): Promise<string[]> {
  const seen = new Set((await liveSnapshot(git))?.lfsFiles?.map(({ oid }) => oid));
  const missing: string[] = [];
  for (const { ref, commit } of updates) {
    const snapshot = commit && ref.startsWith("refs/heads/") ? await snapshotOf(commit, git) : undefined;
    const added = snapshot?.lfsFiles?.filter(({ oid }) => !seen.has(oid)) ?? [];
    const needsAll = snapshot && added.some(({ isStored }) => !isStored) && (await usesLfs(snapshot));
    for (const { path, oid, isStored } of added) {
      if (seen.has(oid)) continue;
      seen.add(oid);
      stagesTo(report)({ doing: "Verifying the Git LFS files" });
      if (isStored ? !(await lfs.verify(oid)) : needsAll) missing.push(path);
    }
  }
  return missing;
}

export function describeMissing(paths: string[]): string {
  return `the server lacks ${plural(paths.length, "Git LFS file")}: ${nameSome(paths)}`;
}

/** The first push that adds a large file to plain git is told of Git LFS. */
export async function suggestLfs(repository: string, before: Snapshot | undefined, plan: Plan, report: Reporter) {
  const inLfs = new Set(plan.snapshot.lfsFiles?.map(({ path }) => path));
  const file = [...plan.affectedPaths]
    .flatMap((path) => plan.snapshot.files.get(path) ?? [])
    .find(({ path, size, hash }) => size >= LARGE_BYTES && !inLfs.has(path) && before?.files.get(path)?.hash !== hash);
  if (!file || !(await isFirstTime(repository, "suggestedLfs"))) return;
  const pattern = /\.\w+$/.exec(file.path)?.[0].replace(/^/, "*") ?? "PATTERN";
  report(
    notice(
      `${printable(file.path)} has ${formatSize(file.size)}, which the server keeps twice and every clone downloads. ` +
        `Git LFS stores such files once: git lfs install && git lfs track '${pattern}'`,
    ),
  );
}
