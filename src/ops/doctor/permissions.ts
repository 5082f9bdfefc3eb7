import { lstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { SitePaths } from "../../support/paths.js";
import { plural, shellQuote } from "../../support/text.js";
import { findUser } from "../setup/machine.js";
import { ok, problem, type Result } from "./result.js";

/** `user` is the service's user, if known. The default is the site's owner. */
export function checkPermissions(site: SitePaths, user: string | undefined): Result[] {
  const root = statSync(site.root);
  const { uid, gid, name = String(uid) } = findUser(user ?? root.uid) ?? { uid: root.uid, gid: root.gid };
  const unusable: string[] = [];

  function visit(path: string): void {
    const found = path === site.root ? root : lstatSync(path, { throwIfNoEntry: false });
    if (!found || found.isSymbolicLink() || path === join(site.root, "lost+found")) return;
    // Users who push over SSH own some of the repository's files, and share them through the group.
    const rights = found.mode >> (found.uid === uid ? 6 : found.gid === gid || found.gid === root.gid ? 3 : 0);
    const isReadOnly = /\/objects\/|\.sample$/.test(path.slice(site.root.length)) || path.startsWith(site.cache);
    const needed = found.isDirectory() ? 7 : isReadOnly ? 4 : 6;
    if (uid !== 0 && (rights & needed) !== needed) unusable.push(path);
    try {
      for (const entry of found.isDirectory() ? readdirSync(path) : []) visit(join(path, entry));
    } catch {
      // The folder was deleted, or this user cannot read it.
    }
  }
  visit(site.root);

  const where = shellQuote(site.root);
  const exposed = [site.appDb, site.pastes].filter(
    (path) => (statSync(path, { throwIfNoEntry: false })?.mode ?? 0) & 0o077,
  );
  const results = [
    unusable.length > 0 &&
      problem(
        `${name} cannot use ${plural(unusable.length, "file")}, such as ${unusable[0]}`,
        `chown -R ${name}: ${where} && chmod -R u+rwX ${where}`,
      ),
    exposed.length > 0 &&
      problem("other users can read the keys or the pastes", `chmod go-rwx ${exposed.map(shellQuote).join(" ")}`),
  ].filter((result) => result !== false);
  return results.length > 0 ? results : [ok(`${name} can use all of ${site.root}`)];
}
