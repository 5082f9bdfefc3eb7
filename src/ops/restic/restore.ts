import { readdirSync, rmSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { UserError } from "../../support/errors.js";
import type { SitePaths } from "../../support/paths.js";
import { filesIn, readManifest } from "../backup-manifest.js";
import { borrowOwner, giveTo, isRoot, stopBorrowing } from "../owner.js";
import { PARTS, restoreWith } from "../restore.js";
import { createRestic, failedAs } from "./client.js";
import { writeResticHistory } from "./history.js";
import { findRepository } from "./repository.js";
import { askToChoose, chooseSnapshot, describeSnapshot, listSnapshots, shortId } from "./snapshots.js";

/** As from an archive, only a site's own files and folders are taken. */
function removeForeignFiles(root: string, folder = root): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!PARTS.test(relative(root, path)) || !(entry.isFile() || entry.isDirectory()))
      rmSync(path, { recursive: true });
    else if (entry.isDirectory()) removeForeignFiles(root, path);
  }
}

/** Restores the snapshot with this id, or else the newest. */
export async function restoreFromRestic(
  site: SitePaths,
  { snapshot: wanted, note }: { snapshot?: string; note: (line: string) => void },
): Promise<void> {
  const repository = findRepository();
  const restic = createRestic(repository, note);
  const snapshots = await listSnapshots(restic).catch((error) => {
    throw failedAs(error, "absent") ? new UserError(`${error.message}\nCheck RESTIC_REPOSITORY.`) : error;
  });
  const snapshot = chooseSnapshot(snapshots, repository.name, wanted);
  const source = `snapshot ${shortId(snapshot.id)}`;

  await restoreWith(site, async (draft) => {
    note(`Restoring ${describeSnapshot(snapshot)}`);
    const owner = statSync(draft.root);
    // Without a lock, read-only credentials are enough.
    await restic.run(["restore", "--no-lock", "--target", draft.root, snapshot.id]);
    removeForeignFiles(draft.root);
    // For root, restic restores the user ids of the old machine.
    if (isRoot()) giveTo(owner, draft.root);
    if (readManifest(draft, source).files !== filesIn(draft.root).length - 1) {
      const other = snapshots.find((one) => one.siteId === snapshot.siteId && one.time < snapshot.time);
      const reason = `${source} lacks some files, because its backup was interrupted`;
      throw other ? askToChoose(reason, [other]) : new UserError(reason);
    }
  });

  // The site's later snapshots continue the same series.
  borrowOwner(site);
  try {
    writeResticHistory(site, { id: snapshot.siteId, stored: [{ repository: repository.name, time: snapshot.time }] });
  } finally {
    stopBorrowing();
  }
}
