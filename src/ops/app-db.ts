import { accessSync, constants, existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createKeyStore, type KeyStore } from "../db/keys.js";
import { type Db, openAppDb } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { createRecordReader } from "../db/record-tables.js";
import { pasteFilesIn } from "../paste/audit.js";
import { succeeds, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { plural, shellQuote } from "../support/text.js";
import { openIfIntact, readIndex } from "./open-index.js";

/** Keys and pastes cannot be rebuilt, so app.db is never replaced automatically. */
class AppDbError extends UserError {}

export function appDbLoss({ root, appDb }: SitePaths, state: string): AppDbError {
  return new AppDbError(
    `${appDb} ${state}, so keys and pastes are unavailable; the blog is not affected. Stop the server, move app.db* away, and ` +
      `restore it from a backup: tar xzf BACKUP -C ${shellQuote(root)} app.db. To start again with no keys or pastes, move pastes/ away too.`,
  );
}

/** This file records that the site's original app.db was deleted. */
const lossMark = ({ appDb }: SitePaths) => `${appDb}.was-deleted`;

const hasPublished = (site: SitePaths) => readIndex(site, (index) => createRecordReader(index).publishes(1).length > 0);

/**
 * Opens or creates app.db. Throws AppDbError if it is damaged, empty, or missing although pastes exist. Looking for
 * damage reads the whole file, which `wasChecked` skips.
 */
export function openCheckedAppDb(site: SitePaths, wasChecked = false): Db {
  const size = statSync(site.appDb, { throwIfNoEntry: false })?.size;
  if (size === 0) throw appDbLoss(site, "is empty");
  if (size === undefined && pasteFilesIn(site.pastes).length > 0) throw appDbLoss(site, "is missing");
  if (size === undefined && hasPublished(site)) writeFileSync(lossMark(site), "");
  const db = openIfIntact(() => openAppDb(site.appDb), wasChecked ? () => true : undefined);
  if (!db) throw appDbLoss(site, "is damaged");
  return db;
}

export async function withKeys<T>(site: SitePaths, work: (keys: KeyStore) => T | Promise<T>): Promise<T> {
  const db = openCheckedAppDb(site);
  try {
    return await work(createKeyStore(db));
  } finally {
    db.close();
  }
}

/** Whether app.db exists and this user can open it. Other members of the site's group can read only content.db. */
export const mayUseAppDb = ({ appDb }: SitePaths) => succeeds(() => accessSync(appDb, constants.R_OK | constants.W_OK));

/** Warns and returns null if app.db cannot be used. */
export function tryAppDb(site: SitePaths, warn: (message: string) => void, wasChecked = false): Db | null {
  try {
    return openCheckedAppDb(site, wasChecked);
  } catch (error) {
    if (!(error instanceof AppDbError)) throw error;
    warn(error.message);
    return null;
  }
}

/** Describes each mismatch between app.db and pastes/, with its fix. */
export function pasteLosses(site: SitePaths, db: Db): string[] {
  const pastes = createPasteStore(db);
  // Both are read twice, so that a paste added or deleted meanwhile is not reported as lost.
  const knownBefore = pastes.files();
  const onDisk = pasteFilesIn(site.pastes);
  const knownAfter = pastes.files();
  const present = new Set(pasteFilesIn(site.pastes, true));
  const unknown = onDisk.filter((file) => !knownBefore.has(file) && !knownAfter.has(file) && present.has(file));
  const sizeOf = (file: string) => statSync(join(site.pastes, file), { throwIfNoEntry: false })?.size;
  const missing = pastes.sizes().filter(({ file, size }) => sizeOf(file) !== size && pastes.holds(file));
  return [
    existsSync(lossMark(site)) &&
      createKeyStore(db).list(Date.now()).length === 0 &&
      `app.db was deleted and recreated without keys. Restore it from a backup, or add a key, or delete ${lossMark(site)}.`,
    unknown.length > 0 &&
      `app.db has no record of ${plural(unknown.length, "file")} in pastes/, such as ${unknown[0]}. Restore app.db from a later backup, or move those files away.`,
    missing.length > 0 &&
      `pastes/ has missing or incomplete files for ${plural(missing.length, "paste")} in app.db. Run \`inkhook restore\` with a spare --site and copy them from its pastes/, or delete those pastes.`,
  ].filter((loss) => loss !== false);
}

/** Finds missing data that an earlier backup may still contain. */
export function findLosses(site: SitePaths): { losses: string[]; hasAppDb: boolean } {
  if (!existsSync(site.appDb)) return { losses: [appDbLoss(site, "is missing").message], hasAppDb: false };
  const losses: string[] = [];
  const db = tryAppDb(site, (message) => losses.push(message));
  if (db) losses.push(...pasteLosses(site, db));
  db?.close();
  return { losses, hasAppDb: db !== null };
}
