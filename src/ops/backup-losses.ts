import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { namedObjects } from "../git/lfs/pointers.js";
import { openLfsStore } from "../git/lfs/store.js";
import { openRepository } from "../git/repository.js";
import { orElse } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { plural } from "../support/text.js";
import { findLosses } from "./app-db.js";

/** A pointer may never have had its file, so only a file that an earlier backup saw counts as lost. */
const ledgerOf = ({ root }: SitePaths) => join(root, "backed-up-lfs.txt");

async function findLfsLosses(site: SitePaths): Promise<string[]> {
  const stored = new Set(await openLfsStore(site.repo).oids());
  const seen = orElse("", () => readFileSync(ledgerOf(site), "utf8")).match(/\w{64}/g) ?? [];
  const gone = seen.filter((oid) => !stored.has(oid));
  const named = gone.length > 0 ? await namedObjects(openRepository(site).git) : undefined;
  const lost = gone.filter((oid) => named?.has(oid));
  if (lost.length > 0)
    return [
      `repo.git/lfs has lost ${plural(lost.length, "Git LFS file")} since an earlier backup. Run \`git lfs push --all REMOTE\` in a clone, or take that folder from a backup. To accept the loss, delete ${ledgerOf(site)}.`,
    ];
  // A full disk must not stop the backup.
  if (stored.size + seen.length > 0) orElse(undefined, () => writeFileSync(ledgerOf(site), [...stored].join("\n")));
  return [];
}

/** What the site has lost. A backup of such a site must not replace an earlier one. */
export async function findBackupLosses(site: SitePaths): Promise<ReturnType<typeof findLosses>> {
  const { losses, hasAppDb } = findLosses(site);
  return { losses: [...losses, ...(await findLfsLosses(site))], hasAppDb };
}
