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
import { readResticHistory, type Stored } from "../restic/history.js";
import { isLocal } from "../restic/repository.js";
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

/** The systemd units that setup installed. It has one for restic only if that was asked for. */
interface BackupUnits {
  unit?: string;
  resticUnit?: string;
}

const startUnit = (unit: string) =>
  `systemctl start ${unit}; \`journalctl -u ${unit}\` and \`systemctl status ${unit}.timer\` show why it did not run`;

const isOld = (time: number) => Date.now() - time > OLDEST_BACKUP_MS;
const isNew = ({ root }: SitePaths) => !isOld(statSync(root).birthtimeMs);

/** `unit` is the one that should have made an archive. */
function checkArchive(site: SitePaths, unit: string | undefined): Result {
  const last = lastBackup(site);
  const overdue = unit ? problem : warning;
  const fix = unit ? startUnit(unit) : "run this daily: inkhook backup --keep 5 FOLDER";
  if (!last) return unit && isNew(site) ? ok("the first is due tonight") : overdue("none has been made", fix);
  const found = `the last is ${last.file}, from ${utcMinute(last.time)}`;
  if (isOld(last.time)) return overdue(found, fix);
  // If this user cannot enter the folder, the file may still exist.
  const isGone = existsSync(`${dirname(last.file)}/.`) && !existsSync(last.file);
  return isGone ? warning(`${found}, and is no longer there`, fix) : ok(found);
}

/** `stored` is newest first. */
function checkRestic(site: SitePaths, stored: Stored[], unit: string | undefined, isDaily: boolean): Result {
  const elsewhere = isDaily
    ? "inkhook setup --restic, with a restic repository on another machine"
    : "set RESTIC_REPOSITORY to a repository on another machine, and run this daily: inkhook backup --restic";
  const [last] = stored;
  if (!last) {
    if (!unit) return warning("none is known to have left this machine", elsewhere);
    return isNew(site)
      ? ok("the first restic snapshot is due tonight")
      : problem("restic has no snapshot yet", startUnit(unit));
  }
  const remote = stored.find(({ repository }) => !isLocal(repository));
  const found = remote
    ? `the last left this machine at ${utcMinute(remote.time)}, for ${remote.repository}`
    : `none has left this machine: the last restic snapshot, from ${utcMinute(last.time)}, is in ${last.repository}`;
  if (unit && isOld(last.time)) return problem(found, startUnit(unit));
  if (remote && !isOld(remote.time)) return ok(found);
  return warning(found, remote === last ? "run this daily: inkhook backup --restic" : elsewhere);
}

/** `isDaily` means that setup installed a backup timer. */
export function checkBackup(
  site: SitePaths,
  isDaily: boolean,
  { unit = "inkhook-backup", resticUnit }: BackupUnits = {},
): Result[] {
  const { stored } = readResticHistory(site);
  const usesOnlyRestic = !isDaily && stored.length > 0 && !lastBackup(site);
  const archive = usesOnlyRestic ? [] : [checkArchive(site, isDaily ? unit : undefined)];
  return [...archive, checkRestic(site, stored, resticUnit, isDaily)];
}
