import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { UserError } from "../support/errors.js";
import { PROGRAM, packaged, type SitePaths } from "../support/paths.js";
import { shellQuote } from "../support/text.js";

/** The group may push, and others get nothing. New files inherit the group. */
export const SHARED_FOLDER = 0o2770;

/** Where `init` and `restore` build a site. Its lock file exists until the site is complete. */
export const UNFINISHED = ".unfinished";
export const unfinishedLock = (site: SitePaths) => join(site.root, UNFINISHED, "lock");
export const isUnfinished = (site: SitePaths): boolean => existsSync(unfinishedLock(site));

export const isSite = (site: SitePaths): boolean =>
  !isUnfinished(site) && [site.repo, site.contentDb, site.appDb].some(existsSync);

export function refuseUnfinished(site: SitePaths): void {
  if (isUnfinished(site))
    throw new UserError(
      `\`inkhook init\` or \`inkhook restore\` has not finished making ${site.root}; if it was interrupted, run it again`,
    );
}

export function makeFolders(site: SitePaths): void {
  const modes = [
    [site.root, SHARED_FOLDER],
    [site.run, 0o2750],
    [site.cache, 0o2750],
    [site.pastes, 0o2700],
  ] as const;
  for (const [folder, mode] of modes) if (mkdirSync(folder, { recursive: true }) !== undefined) chmodSync(folder, mode);
}

/** Returns the hooks, and a file with the paths of Node and Inkhook, because SSH gives hooks a minimal PATH. */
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
      // The file is replaced atomically, because a push may be running the old one.
      writeFileSync(`${path}.new`, text);
      renameSync(`${path}.new`, path);
    }
    if ((lstatSync(path).mode & 0o550) !== 0o550) chmodSync(path, 0o755);
  }
}
