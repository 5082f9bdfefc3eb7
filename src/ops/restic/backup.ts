import { mkdirSync, realpathSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { orElse, UserError } from "../../support/errors.js";
import type { SitePaths } from "../../support/paths.js";
import { formatSize } from "../../support/sizes.js";
import { plural, utcMinute } from "../../support/text.js";
import { copySite } from "../backup-copy.js";
import { findBackupLosses } from "../backup-losses.js";
import { writeManifest } from "../backup-manifest.js";
import { clearInterruptedBackups, withStaging } from "../backup-staging.js";
import { becomeOwner, borrowOwner, isRoot } from "../owner.js";
import { makeFolders } from "../site.js";
import { createRestic, failedAs, type Restic, ResticError } from "./client.js";
import { readResticHistory, writeResticHistory } from "./history.js";
import { findRepository, isLocal, type Repository } from "./repository.js";
import { shortId, tagsOf } from "./snapshots.js";

/** The counts for restic's `--keep-last`, `--keep-daily` and so on. With none, every snapshot is kept. */
export type Retention = Partial<Record<"last" | "daily" | "weekly" | "monthly" | "yearly", number>>;

interface Summary {
  snapshot_id: string;
  data_added: number;
}

function summaryIn(output: string): Summary | undefined {
  const line = output.split("\n").find((one) => one.includes('"message_type":"summary"'));
  return line ? JSON.parse(line) : undefined;
}

/** Root stays root for restic, except in a repository of the site's owner, who could not read root's files there. */
function actAsOwner(site: SitePaths, { name }: Repository): void {
  const isOwners = isLocal(name) && orElse(false, () => statSync(name).uid === statSync(site.root).uid);
  if (isOwners) becomeOwner(site);
  else borrowOwner(site);
}

/** A service's user has no home, and may write only in the site. Root keeps restic's defaults. */
function scratchVariables(site: SitePaths): NodeJS.ProcessEnv {
  if (isRoot()) return {};
  const folder = join(site.cache, "restic");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return { RESTIC_CACHE_DIR: folder, TMPDIR: folder };
}

async function storeFolder(restic: Restic, folder: string, flags: string[]): Promise<Summary> {
  try {
    // Making a hard link changes a file's ctime, so restic would read every large file again.
    const summary = summaryIn(await restic.run(["backup", "--json", "--ignore-ctime", ...flags, "."], folder));
    if (!summary) throw new UserError("restic did not report a snapshot; Inkhook needs restic 0.14 or later");
    return summary;
  } catch (error) {
    // restic saves a snapshot even if it could not read some files, and that one must not be restored.
    const partial = error instanceof ResticError ? summaryIn(error.output)?.snapshot_id : undefined;
    if (partial) await restic.run(["forget", partial]);
    throw error;
  }
}

/** Returns how many snapshots were removed. */
async function applyRetention(restic: Restic, retention: Retention, selection: string[]): Promise<number> {
  const policy = Object.entries(retention).flatMap(([period, count]) => (count ? `--keep-${period}=${count}` : []));
  if (policy.length === 0) return 0;
  const output = await restic.run(["forget", "--json", "--prune", ...selection, ...policy]);
  // The pruning's report follows the JSON as plain text.
  const groups: { remove: unknown[] | null }[] = JSON.parse(/^\[[{\]].*/m.exec(output)?.[0] ?? "[]");
  return groups.flatMap(({ remove }) => remove ?? []).length;
}

/** Stores a snapshot of the site, which may be in use. Returns false if the site has losses. */
export async function backUpToRestic(
  site: SitePaths,
  retention: Retention,
  note: (line: string) => void,
): Promise<boolean> {
  const repository = findRepository();
  const { name } = repository;
  actAsOwner(site, repository);
  makeFolders(site);
  clearInterruptedBackups(site);
  const restic = createRestic({ name, variables: { ...scratchVariables(site), ...repository.variables } }, note);

  // restic finds the parent snapshot by its path, so the staging folder always has the same name.
  return withStaging(site, { name: "restic", stop: restic.stop }, async (copy) => {
    const { id, stored } = readResticHistory(site);
    writeResticHistory(site, { id, stored });
    const found = await findBackupLosses(site);
    const hasLosses = found.losses.length > 0;
    for (const loss of found.losses) note(`inkhook: ${loss}`);
    copySite(site, copy, found);
    writeManifest(copy);

    const folder = realpathSync(copy.root);
    const host = `--host=${process.env.RESTIC_HOST || hostname()}`;
    const store = () => storeFolder(restic, folder, [host, `--tag=${tagsOf(id, hasLosses)}`]);
    const summary = await store().catch(async (error) => {
      if (!failedAs(error, "absent")) throw error;
      // A new repository would hide that a disk is not mounted, or that the old snapshots are lost.
      const earlier = stored.find((one) => one.repository === name);
      if (earlier)
        throw new UserError(
          `${error.message}\nIt got a snapshot at ${utcMinute(earlier.time)}, so check that it can be reached. To start a new repository there, run: restic init`,
        );
      await restic.run(["init"]);
      note(
        `Created the restic repository ${name}. Keep its password on another machine too: nothing can be restored without it.`,
      );
      return store();
    });
    const without = hasLosses ? ", without the missing data" : "";
    note(
      `Stored snapshot ${shortId(summary.snapshot_id)} in ${name} (${formatSize(summary.data_added)} new)${without}.`,
    );
    // An earlier snapshot may contain the missing data, so none is removed.
    if (hasLosses) return false;

    const others = stored.filter((one) => one.repository !== name);
    writeResticHistory(site, { id, stored: [{ repository: name, time: Date.now() }, ...others] });
    // A restored copy has the same id, and must not remove the snapshots of a site that may still be running.
    const removed = await applyRetention(restic, retention, [host, `--path=${folder}`, `--tag=${tagsOf(id)}`]);
    if (removed > 0) note(`Removed ${plural(removed, "older snapshot")}.`);
    return true;
  });
}
