import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { tryLock } from "../db/lock.js";
import { type SitePaths, sitePaths } from "../support/paths.js";
import { asRoot } from "./owner.js";

const PREFIX = "backup-";
const COPY = "site";
/** Holds the path of the unfinished archive, which may be anywhere. */
const NOTE = "unfinished";

/** A folder with this name is not treated as abandoned while it has no lock. */
const aside = (cache: string) => join(cache, `new-${randomUUID()}`);

/** The caller holds the folder's lock, which is removed last, so that no other process clears the folder too. */
function clear(folder: string): void {
  const note = join(folder, NOTE);
  try {
    const archive = existsSync(note) ? readFileSync(note, "utf8") : "";
    if (/\.\d+\.tmp$/.test(archive)) rmSync(archive, { force: true });
  } catch {
    // The archive belongs to another user or is inaccessible. The next backup to that path removes it.
  }
  rmSync(join(folder, COPY), { recursive: true, force: true });
  const emptied = aside(dirname(folder));
  if (existsSync(folder)) renameSync(folder, emptied);
  rmSync(emptied, { recursive: true, force: true });
}

/** Also returns null if the backup has just removed its folder. */
function lockAbandoned(folder: string): ReturnType<typeof tryLock> {
  try {
    return tryLock(join(folder, "lock"), 0);
  } catch (error) {
    if (existsSync(folder)) throw error;
    return null;
  }
}

/** Deletes the staging folders of killed backups, because they contain every paste. A running backup holds its lock. */
export function clearInterruptedBackups({ cache }: SitePaths): void {
  for (const name of (existsSync(cache) ? readdirSync(cache) : []).filter((entry) => entry.startsWith(PREFIX))) {
    // Another user's folder is left for that user's next backup.
    if (![0, statSync(join(cache, name), { throwIfNoEntry: false })?.uid].includes(process.geteuid?.())) continue;
    const release = lockAbandoned(join(cache, name));
    try {
      if (release) clear(join(cache, name));
    } finally {
      release?.();
    }
  }
}

/** Gives `work` a staging folder on the site's disk, and always removes it afterwards. */
export async function withStaging(
  site: SitePaths,
  unfinished: string,
  work: (copy: SitePaths) => Promise<void>,
): Promise<void> {
  const folder = join(site.cache, PREFIX + randomUUID());
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  const clearOwn = () => {
    asRoot(() => rmSync(unfinished, { force: true }));
    clear(folder);
  };
  const onSignal = (signal: NodeJS.Signals) => {
    clearOwn();
    process.removeAllListeners(signal).kill(process.pid, signal);
  };
  for (const signal of signals) process.on(signal, onSignal);
  const locking = aside(site.cache);
  mkdirSync(locking, { mode: 0o700 });
  const release = tryLock(join(locking, "lock"));
  try {
    renameSync(locking, folder);
    writeFileSync(join(folder, NOTE), unfinished);
    await work(sitePaths(join(folder, COPY)));
  } finally {
    clearOwn();
    release?.();
    for (const signal of signals) process.off(signal, onSignal);
  }
}
