import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import { readBlobs, streamBlob } from "./blobs.js";
import type { Git } from "./run.js";

const TYPES = new Map<string, SnapshotFile["type"]>([
  ["120000", "symlink"],
  ["160000", "submodule"],
]);

export async function snapshotOfCommit(git: Git, commit: string): Promise<Snapshot> {
  const listing = await git.text(["ls-tree", "-r", "-l", "-z", commit]);
  const files = new Map<string, SnapshotFile>();
  for (const line of listing.split("\0")) {
    const tab = line.indexOf("\t");
    if (tab === -1) continue;
    const [mode = "", , hash = "", size] = line.slice(0, tab).split(/ +/);
    const written = line.slice(tab + 1);
    // Git itself refuses to check such a path out.
    if (/(?:^|\/)\.\.?(?:\/|$)/.test(written)) continue;
    addFile(files, written, { hash, size: Number(size) || 0, type: TYPES.get(mode) ?? "file" });
  }
  return { commit, files, read: (wanted) => readBlobs(git, wanted), stream: ({ hash }) => streamBlob(git, hash) };
}

/** Names go in NFC. Of two that differ in nothing else, both are kept, so that their clash is reported. */
export function addFile(
  files: Map<string, SnapshotFile>,
  written: string,
  file: Omit<SnapshotFile, "path">,
): SnapshotFile {
  const composed = written.normalize();
  const added = { path: files.has(composed) ? written.normalize("NFD") : composed, ...file };
  files.set(added.path, added);
  return added;
}
