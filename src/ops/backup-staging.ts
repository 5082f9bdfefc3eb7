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

/** A name under which a folder is not taken for abandoned while it has no lock. */
const aside = (cache: string) => join(cache, `new-${randomUUID()}`);

/** The caller holds the folder's lock, which goes last, so that nobody else starts to clear it meanwhile. */
function clear(folder: string): void {
  const note = join(folder, NOTE);
  try {
    const archive = existsSync(note) ? readFileSync(note, "utf8") : "";
    if (/\.\d+\.tmp$/.test(archive)) rmSync(archive, { force: true });
  } catch {
    // Another user's, or out of the service's reach. The next backup to that path clears it.
  }
  rmSync(join(folder, COPY), { recursive: true, force: true });
  const emptied = aside(dirname(folder));
  if (existsSync(folder)) renameSync(folder, emptied);
  rmSync(emptied, { recursive: true, force: true });
}

/** Null too for a folder that its backup has just cleared. */
function lockAbandoned(folder: string): ReturnType<typeof tryLock> {
  try {
    return tryLock(join(folder, "lock"), 0);
  } catch (error) {
    if (existsSync(folder)) throw error;
    return null;
  }
}

/** Deletes the copies of backups that were killed, as they hold every paste. A running backup keeps its lock. */
export function clearInterruptedBackups({ cache }: SitePaths): void {
  for (const name of (existsSync(cache) ? readdirSync(cache) : []).filter((entry) => entry.startsWith(PREFIX))) {
    // Another user's is out of reach, and is left to that user's next backup.
    if (![0, statSync(join(cache, name), { throwIfNoEntry: false })?.uid].includes(process.geteuid?.())) continue;
    const release = lockAbandoned(join(cache, name));
    try {
      if (release) clear(join(cache, name));
    } finally {
      release?.();
    }
  }
}

/** Gives `work` a folder for its copy of the site, on the site's own disk, and clears up however the work ends. */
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
