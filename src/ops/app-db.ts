import { accessSync, constants, statSync } from "node:fs";
import { type Db, isDamage, isIntact, openAppDb } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { pasteFilesIn } from "../paste/audit.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { plural, shellQuote } from "../support/text.js";

/** Nothing can rebuild the keys and the list of pastes, so app.db is never replaced without its owner. */
export class AppDbError extends UserError {}

export function appDbLoss({ root, appDb }: SitePaths, state: string): AppDbError {
  return new AppDbError(
    `${appDb} ${state}, so keys and pastes are unavailable; the blog is not affected. Stop the server, move app.db* away, and ` +
      `take it from a backup: tar xzf BACKUP -C ${shellQuote(root)} app.db. To start again with no keys or pastes, move pastes/ away too.`,
  );
}

/** Opens app.db, or makes the first. One that is damaged, emptied or missing beside its pastes is an AppDbError. */
export function openSoundAppDb(site: SitePaths): Db {
  const size = statSync(site.appDb, { throwIfNoEntry: false })?.size;
  if (size === 0) throw appDbLoss(site, "is empty");
  if (size === undefined && pasteFilesIn(site.pastes).length > 0) throw appDbLoss(site, "is missing");
  let db: Db | undefined;
  try {
    db = openAppDb(site.appDb);
    if (isIntact(db)) return db;
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  db?.close();
  throw appDbLoss(site, "is damaged");
}

/** Whether it exists, and is this user's to open. Others in the site's group can read only content.db. */
export function mayUseAppDb({ appDb }: SitePaths): boolean {
  try {
    accessSync(appDb, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Null, and a warning, for an app.db that cannot be used. */
export function tryAppDb(site: SitePaths, warn: (message: string) => void): Db | null {
  try {
    return openSoundAppDb(site);
  } catch (error) {
    if (!(error instanceof AppDbError)) throw error;
    warn(error.message);
    return null;
  }
}

/** Where app.db and pastes/ disagree, each with its remedy. */
export function pasteLosses(site: SitePaths, db: Db): string[] {
  const pastes = createPasteStore(db);
  // Listed on both sides of the query, so that a paste that comes or goes meanwhile is not taken for a loss.
  const [knownBefore, onDisk, knownAfter] = [pastes.files(), pasteFilesIn(site.pastes), pastes.files()];
  const present = new Set(pasteFilesIn(site.pastes, true));
  const unknown = onDisk.filter((file) => !knownBefore.has(file) && !knownAfter.has(file) && present.has(file));
  const missing = [...knownBefore].filter((file) => !present.has(file) && pastes.holds(file));
  return [
    unknown.length > 0 &&
      `app.db does not know ${plural(unknown.length, "file")} in pastes/, such as ${unknown[0]}. Take app.db from a later backup, or move those files away.`,
    missing.length > 0 &&
      `pastes/ lacks the files of ${plural(missing.length, "paste")} in app.db. Take them from a backup (tar xzf BACKUP -C ${shellQuote(site.root)} pastes), or delete those pastes.`,
  ].filter((loss) => loss !== false);
}
