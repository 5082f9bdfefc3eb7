import { createHash } from "node:crypto";
import { mkdir, readFile, symlink } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { createGit } from "../run.js";
import { writePointer } from "./pointers.js";
import { openLfsStore } from "./store.js";

/** Those of the paths that `.gitattributes` gives to Git LFS. `folder` is a scratch folder with a commit's index. */
export async function findTracked(repository: string, folder: string, paths: string[]): Promise<string[]> {
  // The repository's own info/attributes turns every filter off, so git is given a folder without that file.
  const common = join(folder, "common");
  await mkdir(join(common, "refs"), { recursive: true });
  await symlink(join(repository, "config"), join(common, "config"));
  const output = await createGit(["-C", folder, `--git-dir=${repository}`, `--work-tree=${folder}`], {
    GIT_COMMON_DIR: common,
    GIT_INDEX_FILE: join(folder, "index"),
    GIT_OBJECT_DIRECTORY: join(repository, "objects"),
  }).text(["check-attr", "--cached", "-z", "filter", "--", ...paths]);
  return paths.filter((path) => `\0${output}`.includes(`\0${path}\0filter\0lfs\0`));
}

/** Stores a small file as an object, and returns its pointer. */
export async function storeAsPointer(repository: string, path: string): Promise<Buffer> {
  const bytes = await readFile(path);
  const object = { oid: createHash("sha256").update(bytes).digest("hex"), size: bytes.length };
  await openLfsStore(repository).put(object, Readable.from([bytes]));
  return writePointer(object);
}
