import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import type { LfsFile, LfsObject, Snapshot, SnapshotFile } from "../../content/snapshot.js";
import { oncePer } from "../../support/lazy.js";
import type { Git } from "../run.js";
import { hasPointerSize, parsePointer } from "./pointers.js";
import type { LfsStore } from "./store.js";

type ReadCommit = (git: Git, commit: string) => Promise<Snapshot>;

function withObjects(snapshot: Snapshot, lfsFiles: LfsFile[], store: LfsStore): Snapshot {
  const stored = lfsFiles.filter(({ isStored }) => isStored);
  const oids = new Set(stored.map(({ oid }) => oid));
  const files = new Map(snapshot.files);
  for (const { path, oid, size } of stored) files.set(path, { path, hash: oid, size, type: "file" });

  async function* read(wanted: SnapshotFile[]): AsyncGenerator<[SnapshotFile, Buffer]> {
    const fromGit = snapshot.read(wanted.filter(({ hash }) => !oids.has(hash)))[Symbol.asyncIterator]();
    try {
      for (const file of wanted)
        yield oids.has(file.hash) ? [file, await readFile(store.pathOf(file.hash))] : (await fromGit.next()).value;
    } finally {
      await fromGit.return?.();
    }
  }
  const stream = (file: SnapshotFile) =>
    oids.has(file.hash) ? createReadStream(store.pathOf(file.hash)) : snapshot.stream(file);
  return { commit: snapshot.commit, files, lfsFiles, read, stream };
}

/** Puts each stored object in the place of its pointer, so that nothing that reads a snapshot has to know of Git LFS. */
export function withLfsFiles(readCommit: ReadCommit, store: LfsStore): ReadCommit {
  /** By the hash of each blob that has a pointer's size. */
  const pointers = new Map<string, LfsObject | undefined>();
  const candidatesIn = oncePer((files: Snapshot["files"]) =>
    [...files.values()].filter(({ size, type }) => hasPointerSize(size) && type === "file"),
  );

  return async (git, commit) => {
    const snapshot = await readCommit(git, commit);
    const small = candidatesIn(snapshot.files);
    for await (const [{ hash }, bytes] of snapshot.read(small.filter((file) => !pointers.has(file.hash))))
      pointers.set(hash, parsePointer(bytes));
    const lfsFiles = small.flatMap(({ path, hash }) => {
      const object = pointers.get(hash);
      return object ? { ...object, path, isStored: store.has(object) } : [];
    });
    return lfsFiles.length > 0 ? withObjects(snapshot, lfsFiles, store) : snapshot;
  };
}
