import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { tryLock } from "../db/lock.js";
import { codeOf, UserError } from "../support/errors.js";
import { type SitePaths, sitePaths } from "../support/paths.js";
import { asRoot } from "./owner.js";

const PREFIX = "backup-";
const COPY = "site";
/** Holds the path of the unfinished archive, which may be anywhere. */
const NOTE = "unfinished";
const RETRY_MS = 500;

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

/** Another user's folder is left for that user's next backup. */
const mayClear = (folder: string) =>
  [0, statSync(folder, { throwIfNoEntry: false })?.uid].includes(process.geteuid?.());

/** Deletes the staging folders of killed backups, because they contain every paste. A running backup holds its lock. */
export function clearInterruptedBackups({ cache }: SitePaths): void {
  for (const name of (existsSync(cache) ? readdirSync(cache) : []).filter((entry) => entry.startsWith(PREFIX))) {
    if (!mayClear(join(cache, name))) continue;
    const release = lockAbandoned(join(cache, name));
    try {
      if (release) clear(join(cache, name));
    } finally {
      release?.();
    }
  }
}

interface Staging {
  /** The path of the unfinished archive. */
  unfinished?: string;
  /** Backups with the same name use the same path, and wait for each other. */
  name?: string;
  /** Ends any program that reads the copy, before a signal removes it. */
  stop?: () => Promise<void>;
}

/** Renames a locked folder to its name, and returns the function that releases it. Returns null if the name is taken. */
function tryClaim(folder: string): ReturnType<typeof tryLock> {
  const locking = aside(dirname(folder));
  mkdirSync(locking, { mode: 0o700 });
  const release = tryLock(join(locking, "lock"));
  try {
    renameSync(locking, folder);
    return release;
  } catch (error) {
    release?.();
    rmSync(locking, { recursive: true });
    if (!["ENOTEMPTY", "EEXIST"].includes(codeOf(error))) throw error;
    if (!mayClear(folder) && existsSync(folder))
      throw new UserError(`${folder} belongs to another user's backup; wait for it, or run this with sudo`);
    return null;
  }
}

/** Gives `work` a staging folder on the site's disk, and always removes it afterwards. */
export async function withStaging<T>(
  site: SitePaths,
  { unfinished = "", name = randomUUID(), stop }: Staging,
  work: (copy: SitePaths) => Promise<T>,
): Promise<T> {
  const folder = join(site.cache, PREFIX + name);
  let release = tryClaim(folder);
  while (!release) {
    await setTimeout(RETRY_MS);
    clearInterruptedBackups(site);
    release = tryClaim(folder);
  }
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  const clearOwn = () => {
    if (unfinished) asRoot(() => rmSync(unfinished, { force: true }));
    clear(folder);
  };
  const onSignal = async (signal: NodeJS.Signals) => {
    if (stop) await stop();
    clearOwn();
    process.removeAllListeners(signal).kill(process.pid, signal);
  };
  for (const signal of signals) process.on(signal, onSignal);
  try {
    writeFileSync(join(folder, NOTE), unfinished);
    return await work(sitePaths(join(folder, COPY)));
  } finally {
    clearOwn();
    release();
    for (const signal of signals) process.off(signal, onSignal);
  }
}
