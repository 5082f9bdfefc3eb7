import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { link, lstat } from "node:fs/promises";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import type { ServedFile } from "../../db/rows.js";
import { MB } from "../../support/sizes.js";

/** From this size, a file in cache/ is a hard link to the one in tree/, and not a third copy. */
export const LINKED_BYTES = MB;

async function hasGitId(path: string, { hash, size }: ServedFile): Promise<boolean> {
  const digest = createHash(hash.length === 40 ? "sha1" : "sha256").update(`blob ${size}\0`);
  for await (const chunk of createReadStream(path)) digest.update(chunk);
  return digest.digest("hex") === hash;
}

/** Someone may edit a file in tree/, so a link is trusted only after it is hashed, and only until it changes again. */
export function createCheckedOutFiles(tree: string) {
  const verified = new LRUCache<string, string>({ max: 5000 });

  async function isIntact(path: string, file: ServedFile): Promise<boolean> {
    const stats = await lstat(path, { bigint: true }).catch(() => undefined);
    if (!stats?.isFile() || stats.size !== BigInt(file.size)) return false;
    const stamp = `${stats.ino} ${stats.mtimeNs} ${stats.ctimeNs}`;
    if (verified.get(file.hash) !== stamp && !(await hasGitId(path, file).catch(() => false))) return false;
    verified.set(file.hash, stamp);
    return true;
  }

  return {
    isIntact,
    /** Throws if tree/ has other bytes, as for a preview, or is on another disk. */
    async link(file: ServedFile, to: string): Promise<void> {
      await link(join(tree, file.path), to);
      if (!(await isIntact(to, file))) throw new Error(`tree/ has another version of ${file.path}`);
    },
  };
}
