import { closeSync, lchownSync, openSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { succeeds, UserError } from "../support/errors.js";
import { PROGRAM, type SitePaths } from "../support/paths.js";

/**
 * Commands drop root, because the server could not write root's files, and git would run the site's configuration as
 * root.
 */

export interface Owner {
  uid: number;
  gid: number;
}

export const isRoot = (): boolean => process.getuid?.() === 0;

function actAs({ uid, gid }: Owner): void {
  process.seteuid?.(0);
  process.setegid?.(gid);
  process.seteuid?.(uid);
}

/** Switches to the site's owner in a way that `asRoot` can undo, so no other program may be started meanwhile. */
export function borrowOwner(site: SitePaths): Owner | undefined {
  const { uid, gid } = statSync(site.root);
  if (!isRoot() || uid === 0) return undefined;
  asRoot(() => process.setgroups?.([gid]));
  actAs({ uid, gid });
  // If Inkhook is installed under /root, the owner could not load its modules.
  const canContinue = succeeds(() => closeSync(openSync(PROGRAM, "r")) ?? readdirSync(site.root));
  if (!canContinue) stopBorrowing();
  return canContinue ? { uid, gid } : undefined;
}

export const stopBorrowing = (): void => (isRoot() ? actAs({ uid: 0, gid: 0 }) : undefined);

/** Use this for files outside the site that the user named. */
export function asRoot<T>(work: () => T): T {
  const borrowed = { uid: process.geteuid?.() ?? 0, gid: process.getegid?.() ?? 0 };
  if (!isRoot() || borrowed.uid === 0) return work();
  stopBorrowing();
  try {
    return work();
  } finally {
    actAs(borrowed);
  }
}

/** Drops root permanently, if the process has it. */
export function becomeOwner(site: SitePaths): void {
  const owner = borrowOwner(site);
  if (!owner) return;
  stopBorrowing();
  process.setgid?.(owner.gid);
  process.setuid?.(owner.uid);
  // Git fails in an inaccessible working directory, and warns about an inaccessible home.
  if (!succeeds(() => statSync(`${process.cwd()}/.`))) process.chdir("/");
  process.env.HOME = "/nonexistent";
  delete process.env.XDG_CONFIG_HOME;
}

export function requireOwner(site: SitePaths): void {
  if (process.getuid?.() === statSync(site.root).uid) return;
  throw new UserError(
    `this writes into ${site.root}, so run it as that folder's owner, as with: runuser -u OWNER -- inkhook …`,
  );
}

/**
 * Changes the owner of a folder that root has just filled. The folder itself is last, so its new owner cannot
 * interfere.
 */
export function giveTo({ uid, gid }: Owner, folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name === "lost+found") continue;
    if (entry.isDirectory()) giveTo({ uid, gid }, join(folder, entry.name));
    else lchownSync(join(folder, entry.name), uid, gid);
  }
  lchownSync(`${folder}/.`, uid, gid);
}
