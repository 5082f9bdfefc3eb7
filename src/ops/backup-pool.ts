import { createHash } from "node:crypto";
import {
  closeSync,
  createReadStream,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { Parser, type ReadEntry } from "tar";
import { orElse } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { MB } from "../support/sizes.js";
import {
  filesIn,
  isImmutable,
  isSha256,
  LFS_FILE,
  MANIFEST,
  type PooledFile,
  parseManifest,
} from "./backup-manifest.js";
import { asRoot } from "./owner.js";

const LARGE_FILE = MB;

export const poolIn = (folder: string): string => join(folder, "pool");

/** Hashes an open file and closes it. With `to`, it also copies the file there, and closes that too. */
async function digest(from: number, to?: number): Promise<Omit<PooledFile, "path">> {
  const hash = createHash("sha256");
  let size = 0;
  try {
    for await (const chunk of createReadStream("", { fd: from })) {
      hash.update(chunk);
      size += chunk.length;
      if (to !== undefined) writeFileSync(to, chunk);
    }
    if (to !== undefined) fsyncSync(to);
  } finally {
    if (to !== undefined) closeSync(to);
  }
  return { size, sha256: hash.digest("hex") };
}

/** Reads only the archive's first entry. If that is not the manifest, the archive is older than pools, or not ours. */
async function pooledFilesOf(archive: number, name: string): Promise<PooledFile[]> {
  const chunks: Buffer[] = [];
  let isDone = false;
  const parser = new Parser({
    onReadEntry(entry: ReadEntry) {
      isDone ||= entry.path !== MANIFEST;
      if (!isDone) entry.on("data", (chunk) => chunks.push(chunk));
      entry.on("end", () => (isDone = true)).resume();
    },
  });
  // A damaged archive cannot be restored, so it needs nothing.
  for (const event of ["error", "warn"]) parser.on(event, () => (isDone = true));
  for await (const chunk of createReadStream("", { fd: archive, highWaterMark: 4096 })) {
    parser.write(chunk);
    if (isDone) break;
  }
  return chunks.length > 0 ? parseManifest(Buffer.concat(chunks).toString(), name).pooled : [];
}

/**
 * The large files that a folder's archives share. Each is a real copy, so that it survives damage to the site. A new
 * one is written to `unfinished`, which `openUnfinished` creates.
 */
export function openPool(folder: string, unfinished: string, openUnfinished: () => number) {
  const pool = poolIn(folder);
  // In the owner's folder, root acts as the owner, whose own backups must be able to use the pool.
  const isOwn = orElse(false, () => statSync(`${folder}/.`).uid === process.geteuid?.());
  const inFolder = <T>(work: () => T): T => (isOwn ? work() : asRoot(work));

  /** What the folder's archives need, including any that were renamed. Not `isComplete` if one cannot be read. */
  async function listNeeded(): Promise<{ files: PooledFile[]; isComplete: boolean }> {
    const lists: (PooledFile[] | null)[] = [];
    for (const entry of inFolder(() => readdirSync(folder, { withFileTypes: true }))) {
      if (!entry.isFile() || !/\.t?gz\b/.test(entry.name)) continue;
      const archive = orElse(null, () => inFolder(() => openSync(join(folder, entry.name), "r")));
      lists.push(archive === null ? null : await pooledFilesOf(archive, entry.name).catch(() => null));
    }
    return { files: lists.flatMap((list) => list ?? []), isComplete: !lists.includes(null) };
  }

  /** Every archive depends on the one copy, so each backup checks it. */
  async function findIntact(sha256: string | undefined): Promise<Omit<PooledFile, "path"> | undefined> {
    if (!sha256) return undefined;
    const descriptor = orElse(null, () => inFolder(() => openSync(join(pool, sha256), "r")));
    const found = descriptor === null ? undefined : await digest(descriptor).catch(() => undefined);
    return found?.sha256 === sha256 ? found : undefined;
  }

  async function add(path: string): Promise<Omit<PooledFile, "path">> {
    const added = await digest(openSync(path, "r"), openUnfinished());
    inFolder(() => {
      mkdirSync(pool, { recursive: true, mode: 0o700 });
      renameSync(unfinished, join(pool, added.sha256));
    });
    return added;
  }

  return {
    /** Moves the Git LFS files out of a site's copy, and with `takesAll` its other large files too. */
    async takeFrom({ root }: SitePaths, takesAll: boolean): Promise<PooledFile[]> {
      const earlier = takesAll ? (await listNeeded()).files : [];
      const hashes = new Map(earlier.map(({ path, size, sha256 }) => [`${path} ${size}`, sha256]));
      const taken: PooledFile[] = [];
      for (const path of filesIn(root).filter(isImmutable)) {
        const file = join(root, path);
        const { size } = statSync(file);
        const oid = LFS_FILE.exec(path)?.[1];
        if (!oid && !(takesAll && size >= LARGE_FILE)) continue;
        taken.push({ path, ...((await findIntact(oid ?? hashes.get(`${path} ${size}`))) ?? (await add(file))) });
        rmSync(file);
      }
      if (taken.length > 0) {
        // The new names must be on disk before an archive that needs them.
        const descriptor = inFolder(() => openSync(pool, "r"));
        fsyncSync(descriptor);
        closeSync(descriptor);
      }
      return taken;
    },

    async removeUnused(): Promise<void> {
      if (!inFolder(() => existsSync(pool))) return;
      const { files, isComplete } = await listNeeded();
      if (!isComplete) return;
      const needed = new Set(files.map(({ sha256 }) => sha256));
      inFolder(() => {
        for (const name of readdirSync(pool)) if (isSha256(name) && !needed.has(name)) rmSync(join(pool, name));
      });
    },
  };
}

/** Copies files from a pool into a site, and returns those that are missing from the pool or damaged. */
export async function copyFromPool(pool: string, files: PooledFile[], { root }: SitePaths): Promise<PooledFile[]> {
  const missing: PooledFile[] = [];
  for (const file of files) {
    const from = join(pool, file.sha256);
    const to = join(root, file.path);
    mkdirSync(dirname(to), { recursive: true });
    const isPresent = statSync(from, { throwIfNoEntry: false })?.size === file.size;
    const copied = isPresent ? await digest(openSync(from, "r"), openSync(to, "w", 0o600)) : undefined;
    if (copied?.sha256 === file.sha256) continue;
    rmSync(to, { force: true });
    missing.push(file);
  }
  return missing;
}
