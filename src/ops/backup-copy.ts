import { chmodSync, copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { copyDatabase, isDamage, openAppDb } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { createRecordReader } from "../db/record-tables.js";
import { pasteFilesIn } from "../paste/audit.js";
import { codeOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import type { findLosses } from "./app-db.js";

/** Makes a consistent copy of a site that may be in use. Files that never change are hard links. */
export function copySite(site: SitePaths, copy: SitePaths, { losses, hasAppDb }: ReturnType<typeof findLosses>): void {
  mkdirSync(copy.pastes, { recursive: true, mode: 0o700 });
  // The databases go first, so that every commit they name is in the repository's copy.
  copyIndex(site, copy, hasAppDb);
  if (hasAppDb) copyDatabase(site.appDb, copy.appDb);
  copyPastes(site, copy, losses.length > 0);
  if (existsSync(site.repo)) copyRepository(site.repo, copy.repo);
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
      // lfs/ may be a symlink to a larger disk.
      if (entry.isDirectory() || path === "lfs") copyFolder(path);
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
