import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tryLock } from "../db/lock.js";
import { type Db, isIntact, openContentDb, setAside } from "../db/open.js";
import { MINUTE } from "../support/durations.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { MB } from "../support/sizes.js";
import { openIfIntact } from "./open-index.js";
import { useReserveIfFull } from "./reserve.js";
import { makeFolders, refuseUnfinished } from "./site.js";

/** A larger database is checked only after a query finds damage, because a full check would slow every start. */
const ALWAYS_CHECKED = 32 * MB;

const damageMarkOf = (site: SitePaths) => join(site.run, "content.suspect");

/** Makes this process the site's only indexer. Returns a function that releases the lock. */
export function claimSite(site: SitePaths): () => void {
  refuseUnfinished(site);
  makeFolders(site);
  useReserveIfFull(site);
  const release = tryLock(site.lock);
  if (release) return release;
  const pid = existsSync(site.pid) ? ` (pid ${readFileSync(site.pid, "utf8").trim()})` : "";
  throw new UserError(
    `another Inkhook is already running on ${site.root}${pid}; stop it first, or use --workers for more processes`,
  );
}

/** A server's indexer holds this lock, because it outlives a killed server until its current step ends. */
export function lockForIndexer(site: SitePaths): () => void {
  if (existsSync(site.root) && !existsSync(site.run)) makeFolders(site);
  const release = tryLock(site.indexerLock, MINUTE);
  if (release) return release;
  throw new UserError(`the indexer of a killed server is still writing to ${site.root}; try again in a minute`);
}

/** Makes the next start rebuild content.db. */
export function reportDamage(site: SitePaths): void {
  writeFileSync(damageMarkOf(site), "");
}

/** Opens content.db, replacing it if it is damaged. The caller must have claimed the site. */
export function openCheckedContentDb(site: SitePaths, warn: (message: string) => void): Db {
  lockForIndexer(site)();
  const isUsable = (db: Db) =>
    !existsSync(damageMarkOf(site)) && (statSync(site.contentDb).size > ALWAYS_CHECKED || isIntact(db));
  const intact = openIfIntact(() => openContentDb(site.contentDb), isUsable);
  if (intact) return intact;
  const aside = setAside(site.contentDb);
  rmSync(damageMarkOf(site), { force: true });
  warn(
    `content.db is damaged. It was moved to ${aside}, which you can delete, and will be rebuilt from git and app.db.`,
  );
  return openContentDb(site.contentDb);
}
