import { LRUCache } from "lru-cache";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import { readBlobs, streamBlob } from "./blobs.js";
import type { Git } from "./run.js";

const TYPES = new Map<string, SnapshotFile["type"]>([
  ["120000", "symlink"],
  ["160000", "submodule"],
]);

/** Takes snapshots of commits. A push differs little from what is live, so the last two listings are kept and reused. */
export function createCommitReader() {
  const recent = new LRUCache<string, Map<string, SnapshotFile>>({ max: 2 });
  let parsed = new Map<string, SnapshotFile>();

  async function list(git: Git, commit: string): Promise<Map<string, SnapshotFile>> {
    const files = new Map<string, SnapshotFile>();
    const lines = (await git.text(["ls-tree", "-r", "-l", "-z", commit])).split("\0");
    if (parsed.size > 2 * lines.length) parsed = new Map();
    for (const line of lines) {
      const known = parsed.get(line);
      if (known && !files.has(known.path)) files.set(known.path, known);
      else addLine(files, line);
    }
    return files;
  }

  function addLine(files: Map<string, SnapshotFile>, slice: string): void {
    // A copy, as a slice would keep the whole listing in memory.
    const line = Buffer.from(slice).toString();
    const [, mode = "", hash = "", size, written] = /^(\d+) \w+ (\w+) +(\S+)\t(.*)$/s.exec(line) ?? [];
    // Git itself refuses to check out a path with dots for a part.
    if (written === undefined || /(?:^|\/)\.\.?(?:\/|$)/.test(written)) return;
    const file = addFile(files, written, { hash, size: Number(size) || 0, type: TYPES.get(mode) ?? "file" });
    if (file.path === written.normalize()) parsed.set(line, file);
  }

  return async (git: Git, commit: string): Promise<Snapshot> => {
    const files = recent.get(commit) ?? (await list(git, commit));
    recent.set(commit, files);
    return { commit, files, read: (wanted) => readBlobs(git, wanted), stream: ({ hash }) => streamBlob(git, hash) };
  };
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
