import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tryLock } from "../db/lock.js";
import { type SitePaths, sitePaths } from "../support/paths.js";

import { asRoot } from "./owner.js";

const PREFIX = "backup-";
/** Holds the path of the unfinished archive, which may be anywhere. */
const NOTE = "unfinished";

function clear(folder: string): void {
  const note = join(folder, NOTE);
  try {
    const archive = existsSync(note) ? readFileSync(note, "utf8") : "";
    if (/\.\d+\.tmp$/.test(archive)) rmSync(archive, { force: true });
  } catch {
    // Another user's, or out of the service's reach. The next backup to that path clears it.
  }
  rmSync(folder, { recursive: true, force: true });
}

/** Deletes the copies of backups that were killed, as they hold every paste. A running backup keeps its lock. */
export function clearInterruptedBackups({ cache }: SitePaths): void {
  for (const name of (existsSync(cache) ? readdirSync(cache) : []).filter((entry) => entry.startsWith(PREFIX))) {
    // Another user's is out of reach, and is left to that user's next backup.
    if (![0, statSync(join(cache, name), { throwIfNoEntry: false })?.uid].includes(process.geteuid?.())) continue;
    const release = tryLock(join(cache, name, "lock"), 0);
    release?.();
    if (release) clear(join(cache, name));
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
  // Locked under another name, so that nobody takes it for abandoned.
  const locking = join(site.cache, `new-${randomUUID()}`);
  mkdirSync(locking, { mode: 0o700 });
  const release = tryLock(join(locking, "lock"));
  try {
    renameSync(locking, folder);
    writeFileSync(join(folder, NOTE), unfinished);
    await work(sitePaths(join(folder, "site")));
  } finally {
    clearOwn();
    release?.();
    for (const signal of signals) process.off(signal, onSignal);
  }
}
