import { createWriteStream } from "node:fs";
import { readdir, rm, stat, statfs } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ServedFile } from "../../db/rows.js";
import { createSingleFlight } from "../../support/queue.js";
import { FILES, PICTURES, RETIRED, writeToCache } from "./cache-folder.js";
import { createCheckedOutFiles, LINKED_BYTES } from "./checked-out.js";

const UNFINISHED_MS = 3_600_000;

/** Served files on disk, named by their hash. `tree` is the checkout that large ones can be linked to. */
export function createFileCache(cache: string, open: (file: ServedFile) => Readable, tree?: string) {
  const checkedOut = tree ? createCheckedOutFiles(tree) : undefined;
  const folder = join(cache, FILES);
  const sharing = createSingleFlight<string>();

  async function copy(file: ServedFile, to: string): Promise<void> {
    // Otherwise every request for a file that cannot fit would use up the space that pastes and pushes need.
    const { blocks, bavail, bsize } = await statfs(folder);
    if (blocks > 0 && bavail * bsize < file.size)
      throw Object.assign(new Error(`There is no room in cache/ for ${file.path}`), { code: "ENOSPC" });
    await pipeline(open(file), createWriteStream(to));
  }

  async function isLargeCopy(path: string): Promise<boolean> {
    const stats = checkedOut && (await stat(path).catch(() => undefined));
    return stats?.nlink === 1 && stats.size >= LINKED_BYTES;
  }

  return {
    /** The path of a file's bytes, which are fetched from their source the first time. */
    locate: (file: ServedFile) =>
      sharing(file.hash, async () => {
        const path = join(folder, file.hash);
        if (checkedOut && file.size >= LINKED_BYTES) {
          if (!(await checkedOut.isIntact(path, file)))
            await writeToCache(path, (to) => checkedOut.link(file, to)).catch(() =>
              writeToCache(path, (to) => copy(file, to)),
            );
        } else if ((await stat(path).catch(() => null))?.size !== file.size)
          await writeToCache(path, (to) => copy(file, to));
        return path;
      }),

    /** Deletes the files and resized pictures whose hash is not among these, and copies that can now be links. */
    async sweep(hashes: ReadonlySet<string>): Promise<void> {
      for (const name of RETIRED) await rm(join(cache, name), { recursive: true, force: true });
      for (const place of [folder, join(cache, PICTURES)]) {
        for (const name of await readdir(place).catch(() => [])) {
          const path = join(place, name);
          const isUnwanted = name.endsWith(".tmp")
            ? Date.now() - ((await stat(path).catch(() => null))?.mtimeMs ?? 0) > UNFINISHED_MS
            : !hashes.has(name.split("-")[0] ?? "") || (place === folder && (await isLargeCopy(path)));
          if (isUnwanted) await rm(path, { force: true });
        }
      }
    },
  };
}
