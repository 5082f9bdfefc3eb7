import {
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  fchownSync,
  fsyncSync,
  linkSync,
  mkdirSync,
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
import { copyDatabase, isDamage, openAppDb } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { createRecordReader } from "../db/record-tables.js";
import { pasteFilesIn } from "../paste/audit.js";
import { codeOf, UserError } from "../support/errors.js";
import { packageVersion, type SitePaths } from "../support/paths.js";
import { findLosses } from "./app-db.js";
import { isDatedName } from "./backup-history.js";
import { clearInterruptedBackups, withStaging } from "./backup-staging.js";
import { asRoot, isRoot } from "./owner.js";
import { makeFolders } from "./site.js";

export const MANIFEST = "inkhook-backup.json";
export const BACKUP_FORMAT = 1;

/**
 * Writes a gzipped tar of the site, which may be in use. Returns descriptions of any missing data. The archive of such
 * a site never replaces another.
 */
export async function backUp(site: SitePaths, file: string): Promise<string[]> {
  const replaces = asRoot(() => preparePlace(file));
  makeFolders(site);
  clearInterruptedBackups(site);
  const { losses, hasAppDb } = findLosses(site);
  if (losses.length > 0 && replaces)
    throw new UserError(
      `${losses.join(" ")}\n${file} may contain the missing data, so it is not replaced; to back up the rest, choose another name`,
    );

  const unfinished = `${file}.${process.pid}.tmp`;
  await withStaging(site, unfinished, async (copy) => {
    mkdirSync(copy.pastes, { recursive: true, mode: 0o700 });
    // The databases go first, so that every commit they name is in the repository's copy.
    copyIndex(site, copy, hasAppDb);
    if (hasAppDb) copyDatabase(site.appDb, copy.appDb);
    copyPastes(site, copy, losses.length > 0);
    if (existsSync(site.repo)) copyRepository(site.repo, copy.repo);
    writeFileSync(
      join(copy.root, MANIFEST),
      JSON.stringify({ format: BACKUP_FORMAT, version: packageVersion(), made: new Date() }),
    );
    const descriptor = asRoot(() => openArchive(unfinished, site));
    try {
      const archive = create({ cwd: copy.root, gzip: true, portable: true, strict: true }, readdirSync(copy.root));
      for await (const chunk of archive) writeFileSync(descriptor, chunk);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    asRoot(() => renameSync(unfinished, file));
  });
  return losses;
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

/** A damaged index is left out, as it can be rebuilt, unless it has the only copy of the records. */
function copyIndex(site: SitePaths, copy: SitePaths, hasAppDb: boolean): void {
  try {
    if (existsSync(site.contentDb)) copyDatabase(site.contentDb, copy.contentDb);
  } catch (error) {
    if (!isDamage(error) || !hasAppDb || !hasRecords(site.appDb)) throw error;
    rmSync(copy.contentDb, { force: true });
  }
}

function hasRecords(path: string): boolean {
  const db = openAppDb(path);
  const { revision } = createRecordReader(db).head();
  db.close();
  return revision > 0;
}

function isGzip(file: string): boolean {
  const descriptor = openSync(file, "r");
  const start = Buffer.alloc(2);
  const length = readSync(descriptor, start);
  closeSync(descriptor);
  return length === 0 || start.toString("hex") === "1f8b";
}

/** Use this only for files that are never modified. */
function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to);
  }
}

/**
 * Refs are copied before objects, so that no ref points to a missing object. If git repacks meanwhile, it starts over.
 */
function copyRepository(from: string, to: string, attemptsLeft = 5): void {
  const copyFolder = (relative: string): void => {
    mkdirSync(join(to, relative), { recursive: true });
    const rank = (name: string) => (relative === "" ? ["packed-refs", "objects", "lfs"].indexOf(name) : 0);
    for (const entry of readdirSync(join(from, relative), { withFileTypes: true }).sort(
      (a, b) => rank(a.name) - rank(b.name),
    )) {
      const path = join(relative, entry.name);
      const isObject = /^(?:lfs\/)?objects/.test(relative);
      // The other folders of lfs/ hold unfinished transfers.
      if (relative === "lfs" && entry.name !== "objects") continue;
      // inkhook-paths.sh belongs to this machine, and a restore writes its own.
      if (/\.lock$|^inkhook-paths\.sh$/.test(entry.name) || (isObject && /^\.?tmp[-_]/.test(entry.name))) continue;
      if (entry.isDirectory()) copyFolder(path);
      else (isObject ? linkOrCopy : copyFileSync)(join(from, path), join(to, path));
    }
  };
  const packs = () =>
    readdirSync(join(from, "objects", "pack"))
      .filter((name) => name.startsWith("pack-"))
      .join();
  try {
    const before = packs();
    copyFolder("");
    if (packs() === before) return;
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }
  if (attemptsLeft === 0) throw new UserError("the repository kept changing while it was copied; try again");
  rmSync(to, { recursive: true, force: true });
  copyRepository(from, to, attemptsLeft - 1);
}

/** After a loss, every file is copied, even if app.db has no record of it. */
function copyPastes(site: SitePaths, copy: SitePaths, isAfterLoss: boolean): void {
  const db = existsSync(copy.appDb) ? openAppDb(copy.appDb) : null;
  try {
    const pastes = db && createPasteStore(db);
    // A one-shot that has been read must not outlive its deletion in a backup.
    pastes?.removeClaimed();
    for (const file of new Set([...(pastes?.files() ?? []), ...(isAfterLoss ? pasteFilesIn(site.pastes) : [])])) {
      try {
        linkOrCopy(join(site.pastes, file), join(copy.pastes, file));
      } catch (error) {
        if (codeOf(error) !== "ENOENT") throw error;
        // The paste was deleted, or read as a one-shot, after the database was copied.
        pastes?.remove(file);
      }
    }
    if (db) chmodSync(copy.appDb, 0o600);
  } finally {
    db?.close();
  }
}
