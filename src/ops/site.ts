import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { UserError } from "../support/errors.js";
import { PROGRAM, packaged, type SitePaths } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { giveTo, isRoot, type Owner } from "./owner.js";
import { keepReserve } from "./reserve.js";
import { findUser } from "./setup/machine.js";
import { readSetup } from "./setup/record.js";

/** The group may push, and others get nothing. New files inherit the group. */
export const SHARED_FOLDER = 0o2770;

export const isSite = (site: SitePaths): boolean => [site.repo, site.contentDb, site.appDb].some(existsSync);

/** Makes whichever of the site's folders are missing. */
export function makeFolders(site: SitePaths): void {
  const modes = [
    [site.root, SHARED_FOLDER],
    [site.run, 0o2750],
    [site.cache, 0o2750],
    [site.pastes, 0o2700],
  ] as const;
  for (const [folder, mode] of modes) if (mkdirSync(folder, { recursive: true }) !== undefined) chmodSync(folder, mode);
}

/**
 * Fills a new or empty directory, and empties it again if that fails.
 * It is filled in place, as its parent may belong to root.
 */
export async function fillNewSite(site: SitePaths, fill: () => Promise<void>): Promise<void> {
  const existed = existsSync(site.root);
  const owner = isRoot() ? intendedOwner(site) : undefined;
  if (existed && readdirSync(site.root).some((name) => name !== "lost+found")) {
    throw new UserError(
      `${site.root} exists already and is not empty; it is never overwritten, so choose another --site`,
    );
  }
  mkdirSync(site.root, { recursive: true });
  try {
    chmodSync(site.root, SHARED_FOLDER);
    await fill();
    makeFolders(site);
    if (existsSync(site.repo)) shareWithGroup(site.repo);
    installHooks(site);
    keepReserve(site);
    if (owner?.uid) giveTo(owner, site.root);
  } catch (error) {
    const made = existed
      ? readdirSync(site.root)
          .filter((name) => name !== "lost+found")
          .map((name) => join(site.root, name))
      : [site.root];
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw error;
  }
}

/** Whom root makes a site for: the service's user, or the owner of the empty folder. */
function intendedOwner({ root }: SitePaths): Owner | undefined {
  const setup = readSetup();
  return setup?.site === root ? findUser(setup.user) : statSync(root, { throwIfNoEntry: false });
}

function shareWithGroup(repository: string): void {
  for (const name of ["", ...readdirSync(repository, { recursive: true, encoding: "utf8" })]) {
    const path = join(repository, name);
    const stats = lstatSync(path);
    chmodSync(path, stats.isDirectory() ? SHARED_FOLDER : (stats.mode & 0o700) | ((stats.mode & 0o700) >> 3));
  }
}

/** This version's hooks, and where to find this Node and this program, as SSH gives hooks a bare PATH. */
export function hookFiles(): Map<string, string> {
  const paths = `inkhook_node=${shellQuote(process.execPath)}\ninkhook_program=${shellQuote(PROGRAM)}\n`;
  const names = readdirSync(packaged("hooks"));
  return new Map(names.map((name) => [name, readFileSync(packaged("hooks", name), "utf8")])).set(
    "inkhook-paths.sh",
    paths,
  );
}

export function installHooks(site: SitePaths): void {
  if (!existsSync(site.repo)) return;
  mkdirSync(join(site.repo, "hooks"), { recursive: true });
  for (const [name, text] of hookFiles()) {
    const path = join(site.repo, "hooks", name);
    if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
      // Renamed into place, as a push may be running the old one.
      writeFileSync(`${path}.new`, text);
      renameSync(`${path}.new`, path);
    }
    if ((lstatSync(path).mode & 0o550) !== 0o550) chmodSync(path, 0o755);
  }
}
