import type { Readable } from "node:stream";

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

export function isLfsPointer(bytes: Buffer): boolean {
  return bytes.length < 1024 && bytes.toString("latin1").startsWith("version https://git-lfs.github.com/spec/");
}

export const LFS_ADVICE = "is a Git LFS pointer, not the file itself; commit the real file without LFS";
