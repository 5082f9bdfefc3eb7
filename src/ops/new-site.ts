import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { tryLock } from "../db/lock.js";
import { UserError } from "../support/errors.js";
import { type SitePaths, sitePaths } from "../support/paths.js";
import { giveTo, isRoot, type Owner } from "./owner.js";
import { keepReserve } from "./reserve.js";
import { findUser } from "./setup/machine.js";
import { setupOf } from "./setup/record.js";
import { installHooks, isUnfinished, makeFolders, SHARED_FOLDER, UNFINISHED, unfinishedLock } from "./site.js";

const partsOf = (site: SitePaths) => [site.appDb, site.contentDb, site.pastes, site.cache, site.run, site.repo];
/** The git process of a killed attempt may still be writing. */
const remove = (path: string) => rmSync(path, { recursive: true, force: true, maxRetries: 5 });

/** Whether the folder holds nothing but what an interrupted attempt has left. */
export function isVacant(site: SitePaths): boolean {
  const leftovers = isUnfinished(site) ? partsOf(site).map((path) => basename(path)) : [];
  const allowed = ["lost+found", UNFINISHED, ...leftovers];
  return !existsSync(site.root) || readdirSync(site.root).every((name) => allowed.includes(name));
}

/**
 * Makes a site atomically: until the last rename, every command sees an unfinished site, and this can be run again.
 * `fill` works in a draft inside the site's folder, because the parent may belong to root or be on another disk.
 */
export async function fillNewSite(site: SitePaths, fill: (draft: SitePaths) => Promise<void>): Promise<void> {
  const existed = existsSync(site.root);
  const owner = isRoot() ? intendedOwner(site) : undefined;
  if (!isVacant(site)) {
    throw new UserError(
      `${site.root} exists already and is not empty; it is never overwritten, so choose another --site`,
    );
  }
  const unfinished = join(site.root, UNFINISHED);
  mkdirSync(site.root, { recursive: true });
  chmodSync(site.root, SHARED_FOLDER);
  mkdirSync(unfinished, { recursive: true });
  const release = tryLock(unfinishedLock(site), 0);
  if (!release)
    throw new UserError(`another \`inkhook init\` or \`inkhook restore\` is making ${site.root}; wait for it`);
  // An attempt that was running a moment ago may have finished since.
  if (!isUnfinished(site)) throw new UserError(`${site.root} has just been made by another command`);

  try {
    clearAttempts(site);
    const draft = sitePaths(mkdtempSync(join(unfinished, "site-")));
    await fill(draft);
    complete(draft);
    for (const name of readdirSync(draft.root)) renameSync(join(draft.root, name), join(site.root, name));
    if (owner?.uid) giveTo(owner, site.root);
    flush(site.root);
    renameSync(unfinished, join(site.run, UNFINISHED));
  } catch (error) {
    clearAttempts(site);
    remove(unfinished);
    if (!existed) remove(site.root);
    throw error;
  } finally {
    release();
  }
  flush(site.root);
  remove(join(site.run, UNFINISHED));
}

/** The lock file stays, so that the site still counts as unfinished if this is interrupted too. */
function clearAttempts(site: SitePaths): void {
  const lock = unfinishedLock(site);
  const drafts = readdirSync(dirname(lock)).map((name) => join(dirname(lock), name));
  for (const path of [...partsOf(site), ...drafts]) if (path !== lock) remove(path);
}

function complete(draft: SitePaths): void {
  makeFolders(draft);
  if (existsSync(draft.repo)) shareWithGroup(draft.repo);
  installHooks(draft);
  keepReserve(draft);
  for (const path of pathsIn(draft.root)) flush(path);
}

const pathsIn = (folder: string) =>
  ["", ...readdirSync(folder, { recursive: true, encoding: "utf8" })].map((name) => join(folder, name));

/** Without this, a power cut could leave a finished site whose files are empty. */
function flush(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** When root creates a site, its owner is the service's user, or else the owner of the empty folder. */
function intendedOwner({ root }: SitePaths): Owner | undefined {
  const setup = setupOf(root);
  return setup ? findUser(setup.user) : statSync(root, { throwIfNoEntry: false });
}

function shareWithGroup(repository: string): void {
  for (const path of pathsIn(repository)) {
    const stats = lstatSync(path);
    chmodSync(path, stats.isDirectory() ? SHARED_FOLDER : (stats.mode & 0o700) | ((stats.mode & 0o700) >> 3));
  }
}
