import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { SitePaths } from "../support/paths.js";
import type { Git } from "./run.js";

/** tree/, the checkout of the live commit. Only the holder of the site's lock uses this, so any lock on its index is stale. */
export function createWorkTree(site: SitePaths, git: Git) {
  const index = join(site.run, "tree.index");
  const unfinished = join(site.run, "tree.unfinished");
  const inTree = (...args: string[]) =>
    git.text(["-C", site.tree, `--work-tree=${site.tree}`, ...args], { GIT_INDEX_FILE: index });
  const readTree = (...args: string[]) => inTree("-c", "core.trustctime=false", "read-tree", "-u", ...args);
  const topNames = () => readdirSync(site.tree).join("/");
  let last: { commit: string; topNames: string } | undefined;

  /** With `checksAllFiles`, every file is compared with the commit, and not only those that the commit changes. */
  async function checkOut(commit: string, checksAllFiles: boolean): Promise<void> {
    const needsCleaning = existsSync(unfinished) || !existsSync(index);
    for (const folder of [site.tree, site.run]) mkdirSync(folder, { recursive: true });
    writeFileSync(unfinished, "");
    rmSync(`${index}.lock`, { force: true });
    if (needsCleaning) rmSync(index, { force: true });
    // From one known commit to another, git touches only the files that differ. It refuses if those were edited.
    const from = needsCleaning || checksAllFiles || last?.topNames !== topNames() ? undefined : last.commit;
    await (from ? readTree("-m", from, commit).catch(() => readTree("--reset", commit)) : readTree("--reset", commit));
    if (needsCleaning) await inTree("clean", "-ffdxq");
    last = { commit, topNames: topNames() };
    rmSync(unfinished);
  }

  return {
    checkOut,
    commit: () => last?.commit,
    repair: async () => void (last && (await checkOut(last.commit, true))),
    /** Like `repair`, but also deletes files that are not in the commit. */
    async renew(): Promise<void> {
      rmSync(index, { force: true });
      if (last) await checkOut(last.commit, true);
    },
  };
}
