import type { SnapshotFile } from "../content/snapshot.js";
import { compareText } from "../support/text.js";
import { readSmallBlobs } from "./blobs.js";
import type { Git } from "./run.js";

/** A commit's files, sorted and keyed by their paths in git. */
export type FileList = ReadonlyMap<string, SnapshotFile>;

const TYPES = new Map<string, SnapshotFile["type"]>([
  ["120000", "symlink"],
  ["160000", "submodule"],
]);
/** With more changes, listing the whole commit is the faster way to get sizes. */
const MAX_CHANGES = 50;

/** Git itself refuses to check out a path with a `.` or `..` segment. */
const isSafePath = (path: string) => !/(?:^|\/)\.\.?(?:\/|$)/.test(path);
/** Two names that are not valid UTF-8 may decode to the same text. */
const isGarbled = (path: string) => path.includes("\ufffd");

function inOrder(files: FileList): FileList {
  const paths = [...files.keys()];
  if (paths.every((path, at) => at === 0 || compareText(paths[at - 1] as string, path) < 0)) return files;
  return new Map(paths.sort(compareText).map((path) => [path, files.get(path) as SnapshotFile]));
}

export async function listCommit(git: Git, commit: string): Promise<FileList> {
  const files = new Map<string, SnapshotFile>();
  for (const line of (await git.text(["ls-tree", "-r", "-l", "-z", commit])).split("\0")) {
    // Destructuring an array is slow until V8 has optimised this loop, which a push after a rest does not wait for.
    const { 1: mode = "", 2: hash = "", 3: size, 4: written } = /^(\d+) \w+ (\w+) +(\S+)\t(.*)$/s.exec(line) ?? [];
    if (written === undefined || !isSafePath(written)) continue;
    let path = written;
    for (let copy = 2; files.has(path) && isGarbled(path); copy += 1)
      path = written.replace(/(?<=\ufffd)(?!.*\ufffd)/s, `-${copy}`);
    files.set(path, { path, hash, size: Number(size) || 0, type: TYPES.get(mode) ?? "file" });
  }
  return inOrder(files);
}

/**
 * Lists a commit from its difference to a known one, so that git reads only the changed trees. `blobs` has the changed
 * contents. Returns undefined if a full listing is needed.
 */
export async function listByDifference(git: Git, commit: string, base: { commit: string; fileList: FileList }) {
  const options = ["-r", "-z", "--raw", "--no-abbrev", "--no-renames", "--ignore-submodules=none"];
  // Both git processes start together, so that the second is ready when the first ends.
  const difference = git.text(["diff-tree", ...options, base.commit, commit]).catch(() => undefined);
  const changes = difference.then((output) =>
    [...(output ?? "").matchAll(/:\d+ (\d+) \w+ (\w+) (\w)\0([^\0]*)\0/g)]
      .map(([, mode = "", hash = "", status, path = ""]) => ({ path, hash, status, type: TYPES.get(mode) ?? "file" }))
      .filter(({ path }) => isSafePath(path)),
  );
  const hashes = changes.then((all) =>
    all.length > MAX_CHANGES
      ? []
      : all.flatMap(({ hash, status, type }) => (status === "D" || type === "submodule" ? [] : hash)),
  );
  const blobs = await readSmallBlobs(git, hashes);
  const changed = await changes;
  if (!blobs || (await difference) === undefined || changed.length > MAX_CHANGES) return undefined;
  if (changed.some(({ path }) => isGarbled(path))) return undefined;

  const fileList = new Map(base.fileList);
  for (const { status, ...file } of changed) {
    if (status === "D") fileList.delete(file.path);
    else fileList.set(file.path, { ...file, size: blobs.get(file.hash)?.length ?? 0 });
  }
  const added = changed.filter(({ status }) => status === "A").map(({ path }) => path);
  return { fileList: added.length > 0 ? inOrder(fileList) : fileList, blobs, added };
}
