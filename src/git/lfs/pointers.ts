import { text } from "node:stream/consumers";
import { isLfsPointer, type LfsObject, type SnapshotFile } from "../../content/snapshot.js";
import { readBlobs } from "../blobs.js";
import { finished, type Git } from "../run.js";

/** A pointer has three lines, of which only the size and the line ends vary in length. */
export const hasPointerSize = (size: number): boolean => size >= 125 && size <= 145;

/** See docs/spec.md of Git LFS. A pointer with extensions is not read, because only the client can undo them. */
export function parsePointer(bytes: Buffer): LfsObject | undefined {
  const fields = /^[^\n]+\noid sha256:([0-9a-f]{64})\r?\nsize (\d{1,15})\s*$/.exec(bytes.toString("latin1"));
  return fields?.[1] && isLfsPointer(bytes) ? { oid: fields[1], size: Number(fields[2]) } : undefined;
}

export const writePointer = ({ oid, size }: LfsObject): Buffer =>
  Buffer.from(`version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize ${size}\n`);

/** The objects that are named by the pointers among some git objects, or among all of them. */
async function objectsNamedIn(git: Git, hashes?: string): Promise<Map<string, LfsObject>> {
  const format = "--batch-check=%(objecttype) %(objectsize) %(objectname)";
  const child = git.start([
    "cat-file",
    format,
    ...(hashes === undefined ? ["--batch-all-objects", "--unordered"] : []),
  ]);
  child.stdin.end(hashes);
  const [listed] = await Promise.all([text(child.stdout), finished(child)]);
  const blobs = [...listed.matchAll(/^blob (1\d\d) (\w+)$/gm)]
    .map(([, size, hash = ""]): SnapshotFile => ({ path: hash, hash, size: Number(size), type: "file" }))
    .filter(({ size }) => hasPointerSize(size));
  const objects = new Map<string, LfsObject>();
  for await (const [, bytes] of readBlobs(git, blobs)) {
    const object = parsePointer(bytes);
    if (object) objects.set(object.oid, object);
  }
  return objects;
}

/** This is quick, and includes pointers that no branch reaches. It can miss some while git repacks. */
export const namedObjects = (git: Git) => objectsNamedIn(git);

/** The objects of every commit that a branch, a tag or a rollback can reach. It throws if the repository is damaged. */
export const reachableObjects = async (git: Git) =>
  objectsNamedIn(git, await git.text(["rev-list", "--objects", "--all", "--reflog", "--no-object-names"]));
