import type { Readable } from "node:stream";
import { LRUCache } from "lru-cache";
import { MB } from "../support/sizes.js";

export interface SnapshotFile {
  /** Relative, with forward slashes, in NFC. */
  path: string;
  /** Git's id for these bytes. */
  hash: string;
  size: number;
  type: "file" | "symlink" | "submodule";
  /** Only a folder knows this. */
  modified?: number;
}

/** The author's files at one moment: a commit, or a folder. */
export interface Snapshot {
  commit: string | null;
  files: ReadonlyMap<string, SnapshotFile>;
  /** Yields each file's bytes, in order, holding few at a time. */
  read(files: SnapshotFile[]): AsyncIterable<[SnapshotFile, Buffer]>;
  stream(file: SnapshotFile): Readable;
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

export const LFS_ADVICE = "is a Git LFS pointer, not the file itself; commit the real file without LFS";
