import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { link, lstat, mkdir, readdir, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ServedFile } from "../../db/rows.js";
import { createSingleFlight } from "../../support/queue.js";

const UNFINISHED_MS = 3_600_000;

/** Served files on disk, named by their hash, so that a checkout never changes one under a reader. */
export function createFileCache(cache: string, open: (file: ServedFile) => Readable) {
  const folder = join(cache, "blobs");
  const sharing = createSingleFlight<string>();

  return {
    /** The path of a file's bytes, which are fetched from their source the first time. */
    locate: (file: ServedFile) =>
      sharing(file.hash, async () => {
        const path = join(folder, file.hash);
        if ((await stat(path).catch(() => null))?.size === file.size) return path;
        await mkdir(folder, { recursive: true });
        const temporary = `${path}.${randomUUID()}.tmp`;
        try {
          await pipeline(open(file), createWriteStream(temporary));
          await rename(temporary, path);
        } finally {
          await rm(temporary, { force: true });
        }
        return path;
      }),

    /** Shares a checked-out file's disk space. Git replaces files and never rewrites them, so the link stays true. */
    async adopt(file: ServedFile, checkedOut: string): Promise<void> {
      await mkdir(folder, { recursive: true });
      if ((await lstat(checkedOut).catch(() => null))?.size === file.size)
        await link(checkedOut, join(folder, file.hash)).catch(() => {});
    },

    /** Deletes the files, and the resized pictures, of every other hash. */
    async sweep(hashes: ReadonlySet<string>): Promise<void> {
      for (const place of [folder, join(cache, "images")]) {
        for (const name of await readdir(place).catch(() => [])) {
          const path = join(place, name);
          const isUnwanted = name.endsWith(".tmp")
            ? Date.now() - ((await stat(path).catch(() => null))?.mtimeMs ?? 0) > UNFINISHED_MS
            : !hashes.has(name.split("-")[0] ?? "");
          if (isUnwanted) await rm(path, { force: true });
        }
      }
    },
  };
}

export type FileCache = ReturnType<typeof createFileCache>;
