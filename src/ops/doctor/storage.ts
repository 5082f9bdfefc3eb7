import { existsSync, statfsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { openContentDb } from "../../db/open.js";
import { freeSpace } from "../../support/disk.js";
import { DAY } from "../../support/durations.js";
import type { SitePaths } from "../../support/paths.js";
import { formatSize, MB } from "../../support/sizes.js";
import { shellQuote, utcMinute } from "../../support/text.js";
import { findLosses, mayUseAppDb } from "../app-db.js";
import { lastBackup } from "../backup-history.js";
import { openIfIntact } from "../open-index.js";
import { ok, problem, type Result, warning } from "./result.js";

const CRITICAL_FREE_BYTES = 100 * MB;
const LOW_FREE_BYTES = 500 * MB;
const MIN_INODES = 1000;
const OLDEST_BACKUP_MS = 2 * DAY;

export function checkDisk(site: SitePaths): Result[] {
  const free = freeSpace(site.root);
  const { files, ffree } = statfsSync(site.root);
  const fix = `make room; ${site.cache} can be deleted, and \`serve --paste-quota\` limits the pastes`;
  if (files > 0 && ffree < MIN_INODES) return [problem(`there is room for only ${ffree} more files`, fix)];
  if (free >= LOW_FREE_BYTES) return [ok(`${formatSize(free)} free`)];
  return [(free < CRITICAL_FREE_BYTES ? problem : warning)(`only ${formatSize(free)} is free`, fix)];
}

function isIndexIntact({ contentDb }: SitePaths): boolean {
  const db = openIfIntact(() => openContentDb(contentDb));
  db?.close();
  return db !== undefined;
}

export function checkDatabases(site: SitePaths, restart: string): Result[] {
  const results: Result[] = [];
  if (!existsSync(site.contentDb)) results.push(problem("content.db is missing", `nothing is lost; ${restart}`));
  else if (!isIndexIntact(site))
    results.push(problem("content.db is damaged", `nothing is lost; rm ${shellQuote(site.contentDb)}* and ${restart}`));

  if (existsSync(site.appDb) && !mayUseAppDb(site))
    return [...results, warning("this user cannot read app.db", "run this with sudo")];
  for (const message of findLosses(site).losses) {
    // Each message has one sentence for the problem, followed by the fix.
    const [, found = message, fix = ""] = /^(.*?)\. (?=[A-Z])(.*)$/s.exec(message) ?? [];
    results.push(problem(found, fix));
  }
  return results.length > 0 ? results : [ok("content.db and app.db are intact")];
}

/** `isDaily` means that setup installed a backup timer. */
export function checkBackup(site: SitePaths, isDaily: boolean): Result[] {
  const last = lastBackup(site);
  const fix = isDaily
    ? "systemctl start inkhook-backup; `journalctl -u inkhook-backup` and `systemctl status inkhook-backup.timer` show why it did not run"
    : "run this daily: inkhook backup --keep 5 FOLDER";
  if (!last) {
    const isDue = !isDaily || Date.now() - statSync(site.root).birthtimeMs > OLDEST_BACKUP_MS;
    return [isDue ? (isDaily ? problem : warning)("none has been made", fix) : ok("the first is due tonight")];
  }
  const found = `the last is ${last.file}, from ${utcMinute(last.time)}`;
  if (Date.now() - last.time > OLDEST_BACKUP_MS) return [(isDaily ? problem : warning)(found, fix)];
  // If this user cannot enter the folder, the file may still exist.
  const isGone = existsSync(`${dirname(last.file)}/.`) && !existsSync(last.file);
  return [isGone ? warning(`${found}, and is no longer there`, fix) : ok(found)];
}
