import { accessSync, constants, existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createKeyStore } from "../db/keys.js";
import { type Db, isDamage, isIntact, openAppDb } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { createRecordReader } from "../db/record-tables.js";
import { pasteFilesIn } from "../paste/audit.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { plural, shellQuote } from "../support/text.js";
import { openIndex } from "./open-index.js";

/** Nothing can rebuild the keys and the list of pastes, so app.db is never replaced without its owner. */
export class AppDbError extends UserError {}

export function appDbLoss({ root, appDb }: SitePaths, state: string): AppDbError {
  return new AppDbError(
    `${appDb} ${state}, so keys and pastes are unavailable; the blog is not affected. Stop the server, move app.db* away, and ` +
      `take it from a backup: tar xzf BACKUP -C ${shellQuote(root)} app.db. To start again with no keys or pastes, move pastes/ away too.`,
  );
}

/** Says that the app.db beside it is not the site's first. */
const lossMark = ({ appDb }: SitePaths) => `${appDb}.was-deleted`;

function hasPublished(site: SitePaths): boolean {
  const index = openIndex(site);
  const [last] = createRecordReader(index).publishes(1);
  index.close();
  return last !== undefined;
}

/** Opens app.db, or makes the first. One that is damaged, emptied or missing beside its pastes is an AppDbError. */
export function openSoundAppDb(site: SitePaths): Db {
  const size = statSync(site.appDb, { throwIfNoEntry: false })?.size;
  if (size === 0) throw appDbLoss(site, "is empty");
  if (size === undefined && pasteFilesIn(site.pastes).length > 0) throw appDbLoss(site, "is missing");
  if (size === undefined && hasPublished(site)) writeFileSync(lossMark(site), "");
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
  const sizeOf = (file: string) => statSync(join(site.pastes, file), { throwIfNoEntry: false })?.size;
  const missing = pastes.sizes().filter(({ file, size }) => sizeOf(file) !== size && pastes.holds(file));
  return [
    existsSync(lossMark(site)) &&
      createKeyStore(db).list(Date.now()).length === 0 &&
      `app.db was deleted and made anew, with no keys. Take it from a backup, or add a key, or delete ${lossMark(site)}.`,
    unknown.length > 0 &&
      `app.db does not know ${plural(unknown.length, "file")} in pastes/, such as ${unknown[0]}. Take app.db from a later backup, or move those files away.`,
    missing.length > 0 &&
      `pastes/ lacks the whole files of ${plural(missing.length, "paste")} in app.db. Take them from a backup (tar xzf BACKUP -C ${shellQuote(site.root)} pastes), or delete those pastes.`,
  ].filter((loss) => loss !== false);
}
