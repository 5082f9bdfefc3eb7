import type { Readable } from "node:stream";
import { LRUCache } from "lru-cache";
import { MB } from "../support/sizes.js";

export interface SnapshotFile {
  /** Relative, with forward slashes, in NFC. */
  path: string;
  /** Git's id for these bytes, or that of Git LFS. */
  hash: string;
  size: number;
  type: "file" | "symlink" | "submodule";
  /** Set only in a snapshot of a folder. */
  modified?: number;
}

export interface LfsObject {
  /** The SHA-256 of its bytes. */
  oid: string;
  size: number;
}

/** A file that a commit has as a Git LFS pointer. Unless its object is stored, the snapshot has the pointer. */
export interface LfsFile extends LfsObject {
  path: string;
  isStored: boolean;
}

/** The author's files at one moment: a commit, or a folder. */
export interface Snapshot {
  commit: string | null;
  files: ReadonlyMap<string, SnapshotFile>;
  /** Unset in a snapshot of a folder, and in that of a commit without any. */
  lfsFiles?: LfsFile[];
  /** Yields each file's bytes, in order, holding few at a time. */
  read(files: SnapshotFile[]): AsyncIterable<[SnapshotFile, Buffer]>;
  stream(file: SnapshotFile): Readable;
}

/** The files that changed. Undefined unless both snapshots have the same names and types in the same order. */
export function editedFiles(before: Snapshot["files"], after: Snapshot["files"]): SnapshotFile[] | undefined {
  if (before.size !== after.size) return undefined;
  const earlier = before.values();
  const edited = [] as SnapshotFile[];
  for (const file of after.values()) {
    const old = earlier.next().value as SnapshotFile;
    if (old === file) continue;
    if (old.path !== file.path || old.type !== file.type) return undefined;
    if (old.hash !== file.hash || old.modified !== file.modified) edited.push(file);
  }
  return edited;
}

/** Settings and templates seldom change, and reading them would cost every push a git process. */
export function createSmallFileReader() {
  const recent = new LRUCache<string, Buffer>({ maxSize: 8 * MB, sizeCalculation: ({ length }) => length + 100 });
  return async (snapshot: Snapshot, files: SnapshotFile[]): Promise<Buffer[]> => {
    const found = new Map(files.map(({ hash }) => [hash, recent.get(hash)]));
    for await (const [{ hash }, bytes] of snapshot.read(files.filter(({ hash }) => !found.get(hash)))) {
      found.set(hash, Buffer.from(bytes));
      recent.set(hash, found.get(hash));
    }
    return files.map(({ hash }) => found.get(hash) as Buffer);
  };
}

export function isLfsPointer(bytes: Buffer): boolean {
  return bytes.length < 1024 && bytes.toString("latin1").startsWith("version https://git-lfs.github.com/spec/");
}

export const LFS_ADVICE =
  "is a Git LFS pointer whose file is missing; run `git lfs pull` in a clone, or `git lfs push --all REMOTE` for the server";
