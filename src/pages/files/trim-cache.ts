import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { MINUTE } from "../../support/durations.js";
import { MB } from "../../support/sizes.js";

export const MAX_CACHE_BYTES = 1024 * MB;

async function filesIn(folder: string) {
  const files = [];
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    const stats = name.endsWith(".tmp") ? undefined : await stat(path).catch(() => undefined);
    // A link to a file in tree/ takes no space of its own.
    if (stats?.nlink === 1) files.push({ path, size: stats.size, usedAt: Math.max(stats.atimeMs, stats.mtimeMs) });
  }
  return files;
}

/**
 * Returns a chore that keeps some folders of cache/ within a size, by deleting the files that were read longest ago. It
 * looks at most once a minute, and only after a file was added or removed.
 */
export function createCacheTrimmer(folders: string[], maxBytes: number): () => Promise<void> {
  let last = { at: Number.NEGATIVE_INFINITY, stamp: "" };
  return async () => {
    if (performance.now() - last.at < MINUTE) return;
    const stamps = await Promise.all(folders.map(async (path) => (await stat(path).catch(() => null))?.mtimeMs));
    if (stamps.join() === last.stamp) return;
    last = { at: performance.now(), stamp: stamps.join() };
    const files = (await Promise.all(folders.map(filesIn))).flat().sort((a, b) => b.usedAt - a.usedAt);
    let total = 0;
    for (const { path, size } of files) {
      if (total + size <= maxBytes) total += size;
      else await rm(path, { force: true });
    }
  };
}
