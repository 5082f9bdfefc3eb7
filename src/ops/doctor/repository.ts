import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { findDamage, hooksPathOf } from "../../git/health.js";
import { openLfsStore } from "../../git/lfs/store.js";
import { openRepository } from "../../git/repository.js";
import { describeLostBranch } from "../../publish/branches.js";
import type { SitePaths } from "../../support/paths.js";
import { shellQuote } from "../../support/text.js";
import { describeMissingObjects, HOW_TO_UPLOAD } from "../missing-objects.js";
import { readRecords } from "../read-records.js";
import { hookFiles } from "../site.js";
import { ok, problem, type Result } from "./result.js";

export async function checkHooks(site: SitePaths, restart: string): Promise<Result[]> {
  if (!existsSync(site.repo)) return [ok("none are needed, as the site has no repository")];
  const faults = [...hookFiles()].flatMap(([name, text]) => {
    const path = join(site.repo, "hooks", name);
    if (!existsSync(path)) return `${name} is missing`;
    if ((statSync(path).mode & 0o500) !== 0o500) return `${name} is not executable`;
    // The paths refer to the server's copy of Inkhook, which may differ from this one.
    return name === "inkhook-paths.sh" || readFileSync(path, "utf8") === text ? [] : `${name} is from another version`;
  });
  const hooksPath = await hooksPathOf(site.repo);
  const results = [
    faults.length > 0 && problem(faults.join(", "), `the server writes them at its start, so ${restart}`),
    ![null, "hooks", join(site.repo, "hooks")].includes(hooksPath) &&
      problem(
        `git looks for them in ${hooksPath}`,
        `git config -f ${shellQuote(join(site.repo, "config"))} core.hooksPath hooks`,
      ),
  ].filter((result) => result !== false);
  return results.length > 0 ? results : [ok("they are up to date")];
}

export async function checkRepository(site: SitePaths): Promise<Result[]> {
  if (!existsSync(site.repo)) return [];
  const damage = await findDamage(site.repo);
  const fix = `stop the server, run \`inkhook restore\` with a spare --site, and replace ${site.repo} with its repo.git`;
  if (damage) return [problem(damage, fix)];
  const missing = await describeMissingObjects(site);
  const results = missing ? [problem(missing, HOW_TO_UPLOAD)] : [];
  const store = openLfsStore(site.repo);
  for (const oid of await store.oids())
    if (!(await store.isIntact(oid)))
      results.push(problem(`the Git LFS file ${store.pathOf(oid)} is damaged`, `delete it; then, ${HOW_TO_UPLOAD}`));
  return results.length > 0 ? results : [ok("every commit is there")];
}

export async function checkLiveBranch(site: SitePaths): Promise<Result[]> {
  const { commit, branchTip } = readRecords(site, (records) => records.head());
  if (commit === null) return [];
  if (!existsSync(site.repo)) return [problem("repo.git is missing, and the live branch with it", "restore a backup")];
  const { live, tips } = await openRepository(site).branches();
  if (tips.has(live)) return [ok(`${live} is live`)];
  const { found, fix } = await describeLostBranch(site, live, branchTip ?? commit);
  return [problem(found, fix)];
}
