import {
  closeSync,
  existsSync,
  fchownSync,
  fsyncSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { create } from "tar";
import { codeOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { copySite } from "./backup-copy.js";
import { isDatedName, keepNewest, noteBackup } from "./backup-history.js";
import { findBackupLosses } from "./backup-losses.js";
import { MANIFEST, type PooledFile, writeManifest } from "./backup-manifest.js";
import { openPool } from "./backup-pool.js";
import { clearInterruptedBackups, withStaging } from "./backup-staging.js";
import { asRoot, isRoot } from "./owner.js";
import { makeFolders } from "./site.js";

export interface ArchiveOptions {
  /** How many dated archives stay in the folder. They share their Git LFS files. */
  keep?: number;
  /** They also share large git objects and pastes. */
  pool?: boolean;
}

export interface Archived {
  /** Descriptions of any missing data. */
  losses: string[];
  pooled: PooledFile[];
  deleted: string[];
}

/** Writes a gzipped tar of the site, which may be in use. The archive of a site with losses never replaces another. */
export async function backUp(
  site: SitePaths,
  file: string,
  { keep, pool: poolsAll = false }: ArchiveOptions = {},
): Promise<Archived> {
  const replaces = asRoot(() => preparePlace(file));
  makeFolders(site);
  clearInterruptedBackups(site);
  const found = await findBackupLosses(site);
  const { losses } = found;
  if (losses.length > 0 && replaces)
    throw new UserError(
      `${losses.join(" ")}\n${file} may contain the missing data, so it is not replaced; to back up the rest, choose another name`,
    );

  const unfinished = `${file}.${process.pid}.tmp`;
  // Backups with a pool take turns, because one would delete the files that another has just added.
  return withStaging(site, { unfinished, name: keep ? "pool" : undefined }, async (copy) => {
    copySite(site, copy, found);
    const pool = openPool(dirname(file), unfinished, () => asRoot(() => openArchive(unfinished, site)));
    const pooled = keep ? await pool.takeFrom(copy, poolsAll) : [];
    const parts = readdirSync(copy.root);
    writeManifest(copy, pooled);
    const descriptor = asRoot(() => openArchive(unfinished, site));
    try {
      // The manifest is first, so that the pool can read it without unpacking the rest.
      const archive = create({ cwd: copy.root, gzip: true, portable: true, strict: true }, [MANIFEST, ...parts]);
      for await (const chunk of archive) writeFileSync(descriptor, chunk);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    asRoot(() => renameSync(unfinished, file));

    // An earlier backup may contain the missing data, so none is deleted.
    if (losses.length > 0) return { losses, pooled, deleted: [] };
    noteBackup(site, file);
    const deleted = keep ? asRoot(() => keepNewest(dirname(file), keep, basename(file))) : [];
    if (keep) await pool.removeUnused();
    return { losses, pooled, deleted };
  });
}

/** Returns whether there is an earlier backup at this path. */
function preparePlace(file: string): boolean {
  if (existsSync(file) && !isGzip(file))
    throw new UserError(`${file} exists and is not a backup, so it is not overwritten; choose another name`);
  if (!existsSync(dirname(file))) throw new UserError(`there is no folder ${dirname(file)}; make it first`);
  clearUnfinished(dirname(file), (stem) => stem === basename(file) || isDatedName(stem));
  return existsSync(file);
}

/** In a folder that belongs to the site's owner, the archive belongs to that user too. */
function openArchive(path: string, site: SitePaths): number {
  rmSync(path, { force: true });
  const descriptor = openSync(path, "wx", 0o600);
  const { uid, gid } = statSync(dirname(path));
  if (isRoot() && uid !== 0 && uid === statSync(site.root).uid) fchownSync(descriptor, uid, gid);
  return descriptor;
}

/** Deletes what killed backups have left in a folder. */
function clearUnfinished(folder: string, isOurs: (stem: string) => boolean): void {
  for (const name of readdirSync(folder)) {
    const [, stem, pid] = /^(.*)\.(\d+)\.tmp$/.exec(name) ?? [];
    if (stem && isOurs(stem) && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

function isGzip(file: string): boolean {
  const descriptor = openSync(file, "r");
  const start = Buffer.alloc(2);
  const length = readSync(descriptor, start);
  closeSync(descriptor);
  return length === 0 || start.toString("hex") === "1f8b";
}
