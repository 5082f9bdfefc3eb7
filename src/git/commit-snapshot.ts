import { LRUCache } from "lru-cache";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import { readBlobs, streamBlob } from "./blobs.js";
import { type FileList, listByDifference, listCommit } from "./file-list.js";
import type { Git } from "./run.js";

/** Normalises paths to NFC. Only those in `suspects` may need it. */
function inNfc(fileList: FileList, suspects: Iterable<string> = fileList.keys()): FileList {
  const isComposed = (path: string) => !/[^\0-\x7f]/.test(path) || path === path.normalize();
  if ([...suspects].every(isComposed)) return fileList;
  const files = new Map<string, SnapshotFile>();
  for (const { path, ...file } of fileList.values()) addFile(files, path, file);
  return files;
}

/**
 * Takes snapshots of commits. A push usually differs little from the live commit, so the last two file lists are
 * reused.
 */
export function createCommitReader() {
  const recent = new LRUCache<
    string,
    { commit: string; fileList: FileList; files: FileList; blobs?: Map<string, Buffer> }
  >({ max: 2 });

  async function list(git: Git, commit: string) {
    const [base] = recent.values();
    const { fileList, blobs, added } = (base && (await listByDifference(git, commit, base))) ?? {
      fileList: await listCommit(git, commit),
    };
    return { commit, fileList, blobs, files: inNfc(fileList, base?.files === base?.fileList ? added : undefined) };
  }

  return async (git: Git, commit: string): Promise<Snapshot> => {
    const found = recent.get(commit) ?? (await list(git, commit));
    recent.set(commit, found);
    const { files, blobs } = found;
    async function* read(wanted: SnapshotFile[]): AsyncGenerator<[SnapshotFile, Buffer]> {
      if (!wanted.every(({ hash }) => blobs?.has(hash))) return yield* readBlobs(git, wanted);
      for (const file of wanted) yield [file, blobs?.get(file.hash) as Buffer];
    }
    return { commit, files, read, stream: ({ hash }) => streamBlob(git, hash) };
  };
}

/** Paths are stored in NFC. If two differ only in normalisation, both are kept, so that the conflict is reported. */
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
