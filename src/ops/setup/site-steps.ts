import { chownSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { KeyStore } from "../../db/keys.js";
import { openRepository } from "../../git/repository.js";
import { addKey } from "../../keys/keyring.js";
import { UserError } from "../../support/errors.js";
import { PROGRAM, type SitePaths, sitePaths } from "../../support/paths.js";
import { mayUseAppDb, withKeys } from "../app-db.js";
import { createSite, type InitOptions, SHALLOW } from "../create-site.js";
import { isVacant } from "../new-site.js";
import { borrowOwner, giveTo, type Owner, stopBorrowing } from "../owner.js";
import { restore } from "../restore.js";
import { isSite } from "../site.js";
import { attempt, findUser, hasSystemd, mustRun } from "./machine.js";
import { homeOf, unitsOf } from "./names.js";
import { markPending } from "./pending.js";
import type { Plan } from "./plan.js";
import type { Setup } from "./record.js";
import { planResticRestore } from "./restic.js";

export const FIRST_KEY = "laptop";

/** What a new site starts with. */
export type Origin = InitOptions & { fromRestic?: boolean; snapshot?: string };

export function planUser(plan: Plan, { name, user, site }: Setup): void {
  if (findUser(user)) return;
  const home = ["--home-dir", dirname(site) === homeOf(name) ? dirname(site) : "/nonexistent", "--no-create-home"];
  plan.step(`make the user ${user}`, () =>
    mustRun("useradd", "--system", "--user-group", ...home, "--shell", "/usr/sbin/nologin", user),
  );
}

function checkedOwner({ user, site }: Setup): Owner {
  const { uid, gid } = findUser(user) ?? { uid: 0, gid: 0 };
  if (!attempt(process.execPath, [PROGRAM, "--version"], { uid, gid }).passed)
    throw new UserError(
      `the user ${user} cannot run ${process.execPath} ${PROGRAM}; install the Debian package, or Node and Inkhook under /usr/local`,
    );
  mkdirSync(dirname(site), { recursive: true, mode: 0o755 });
  if (!attempt("test", ["-x", dirname(site)], { uid, gid }).passed)
    throw new UserError(`the user ${user} cannot reach ${dirname(site)}; choose a --site elsewhere`);
  return { uid, gid };
}

export function planSite(plan: Plan, setup: Setup, origin: Origin): void {
  const site = sitePaths(setup.site);
  const { from, empty, fromRestic } = origin;
  if (isSite(site)) {
    const flag = from ? "from" : fromRestic ? "from-restic" : empty && "empty";
    if (flag) plan.advice.push(`There is a site in ${site.root} already, so --${flag} had no effect.`);
    return;
  }
  if (!isVacant(site)) throw new UserError(`${site.root} is not empty, and is not a site; choose another --site`);

  const backup = from && /\.t(?:ar\.)?gz$/.test(from) ? from : undefined;
  if (backup && !existsSync(backup)) throw new UserError(`there is no file ${backup}`);
  const fromSnapshot = fromRestic ? planResticRestore(setup, origin.snapshot) : undefined;
  const source = fromRestic ? "a restic snapshot" : from;
  const content = source ? `from ${source}` : empty ? "with an empty repository" : "with the starter blog";
  plan.step(`make the site ${site.root}, ${content}`, async () => {
    const owner = checkedOwner(setup);
    // This runs as root, because `from` may need root's SSH keys or files.
    if (fromSnapshot) fromSnapshot();
    else await (backup ? restore(backup, site) : createSite(site, origin));
    if (from && !backup && statSync(site.root).uid === 0 && (await openRepository(site).isShallow()))
      plan.advice.push(SHALLOW);
    giveTo(owner, site.root);
  });
}

/** chown(1) does not follow the current owner's symbolic links, and changes the folder itself last. */
const handOver = ({ uid, gid }: Owner, folder: string) => mustRun("chown", "-hR", `${uid}:${gid}`, `${folder}/.`);

/** Changes the site's owner if it is root, an unknown user or the service's former user. */
export function planOwner(plan: Plan, setup: Setup, before: Setup | undefined): void {
  if (!isSite(sitePaths(setup.site))) return;
  const { uid } = statSync(setup.site);
  if (uid === findUser(setup.user)?.uid) return;
  const owner = findUser(uid)?.name;
  if (uid !== 0 && owner && owner !== before?.user)
    throw new UserError(
      `${setup.site} belongs to ${owner}, so run setup with --user ${owner}; a second run with --user ${setup.user} then hands it over`,
    );
  plan.step(`give ${setup.site} to ${setup.user}`, () => {
    const next = checkedOwner(setup);
    const { service, backup, restic } = unitsOf(setup.name);
    markPending(service);
    // Running units would keep creating files as the former user.
    if (hasSystemd()) attempt("systemctl", ["stop", `${backup}.timer`, backup, `${restic}.timer`, restic, service]);
    handOver(next, setup.site);
  });
}

export function planBackupFolder(plan: Plan, setup: Setup, before: Setup | undefined): void {
  const found = statSync(setup.backups, { throwIfNoEntry: false });
  if (found && found.uid === findUser(setup.user)?.uid) return;
  const names = found ? readdirSync(setup.backups) : [];
  if (names.length > 0) {
    // The recorded folder may contain other files, for example if it is a home directory.
    if (
      setup.backups !== before?.backups ||
      !names.every((name) => /\.t(?:ar\.)?gz\b|^(?:pool|lost\+found)$/.test(name))
    )
      throw new UserError(
        `${setup.backups} belongs to another user, and is not empty; choose a folder of its own with --backups`,
      );
    plan.step(`give ${setup.backups} to ${setup.user}`, () => handOver(checkedOwner(setup), setup.backups));
    return;
  }
  plan.step(`make ${setup.backups}, for the backups`, () => {
    const { uid, gid } = checkedOwner(setup);
    mkdirSync(dirname(setup.backups), { recursive: true, mode: 0o755 });
    mkdirSync(setup.backups, { recursive: true, mode: 0o700 });
    chownSync(setup.backups, uid, gid);
  });
}

function withOwnersKeys<T>(site: SitePaths, work: (keys: KeyStore) => T | Promise<T>): Promise<T> {
  borrowOwner(site);
  return withKeys(site, work).finally(stopBorrowing);
}

const hasNone = (keys: KeyStore) => keys.list(Date.now()).length === 0;

/** This step is last, because the key would be lost if an error prevented it from being shown. */
export async function planFirstKey(plan: Plan, setup: Setup, onKey: (key: string) => void): Promise<void> {
  const site = sitePaths(setup.site);
  if (mayUseAppDb(site) && !(await withOwnersKeys(site, hasNone))) return;
  plan.step(`make the key "${FIRST_KEY}", for pushing and pasting, unless the site has a key`, () =>
    withOwnersKeys(site, async (keys) => hasNone(keys) && onKey(await addKey(keys, FIRST_KEY, ["paste", "push"]))),
  );
}
