import { mkdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { type ArchiveOptions, backUp } from "../ops/backup.js";
import { datedName } from "../ops/backup-history.js";
import { poolIn } from "../ops/backup-pool.js";
import { asRoot, borrowOwner } from "../ops/owner.js";
import { backUpToRestic } from "../ops/restic/backup.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { formatSize } from "../support/sizes.js";
import { plural } from "../support/text.js";
import { note, wholeNumber } from "./shared.js";
import { findSite } from "./site-option.js";

interface Options extends ArchiveOptions {
  restic?: boolean;
  keepDaily?: number;
  keepWeekly?: number;
  keepMonthly?: number;
  keepYearly?: number;
}

/** Returns false if the site has losses. */
async function writeArchive(site: SitePaths, given: string, options: ArchiveOptions): Promise<boolean> {
  const { keep } = options;
  const found = statSync(given, { throwIfNoEntry: false });
  if (keep && (found ? !found.isDirectory() : /\.t?gz$/.test(given)))
    throw new UserError(`--keep needs a folder, and ${given} names a file`);
  if (keep) mkdirSync(given, { recursive: true, mode: 0o700 });
  const file = keep || found?.isDirectory() ? join(given, datedName(new Date())) : given;

  borrowOwner(site);
  const { losses, pooled, deleted } = await backUp(site, resolve(file), options);
  for (const loss of losses) note(`inkhook: ${loss}`);
  const size = formatSize(asRoot(() => statSync(file).size));
  note(`Wrote ${file} (${size})${losses.length > 0 ? ", without the missing data" : ""}.`);
  if (pooled.length > 0) {
    const total = formatSize(pooled.reduce((sum, one) => sum + one.size, 0));
    note(`It needs ${plural(pooled.length, "file")} (${total}) in ${poolIn(given)}, so copy that folder with it.`);
  }
  for (const name of deleted) note(`Deleted ${name}.`);
  return losses.length === 0;
}

async function backup(given: string | undefined, options: Options, command: Command): Promise<void> {
  const { restic, keep, pool } = options;
  const periods = {
    daily: options.keepDaily,
    weekly: options.keepWeekly,
    monthly: options.keepMonthly,
    yearly: options.keepYearly,
  };
  const period = Object.entries(periods).find(([, count]) => count)?.[0];
  if (restic && given !== undefined) command.error("error: --restic takes no FILE; set RESTIC_REPOSITORY instead");
  if (!restic && given === undefined) command.error("error: missing required argument 'FILE'");
  if (!restic && period) command.error(`error: --keep-${period} needs --restic; for archives, use --keep`);
  if (pool && !keep) command.error("error: --pool needs --keep");

  const site = findSite(command);
  const isComplete =
    given === undefined
      ? await backUpToRestic(site, { last: keep, ...periods }, note)
      : await writeArchive(site, given, options);
  if (!isComplete) process.exitCode = 1;
}

export function define(command: Command): void {
  const count = wholeNumber(1, 10_000);
  command
    .description(
      "Writes the repository, both databases and the pastes to an archive or a restic snapshot, while the server runs. An earlier backup is replaced only when the new one is complete.",
    )
    .argument("[FILE]", "the .tar.gz file to write, or a folder for an archive named by date and time")
    .option("--keep <N>", "then delete all but the newest N; archives share their Git LFS files in FILE/pool", count)
    .addOption(new Option("--pool", "with --keep, also share large git objects and pastes").conflicts("restic"))
    .option("--restic", "store a snapshot in RESTIC_REPOSITORY, with RESTIC_PASSWORD or RESTIC_PASSWORD_FILE")
    .option("--keep-daily <N>", "with --restic, keep the last snapshot of N days", count)
    .option("--keep-weekly <N>", "with --restic, keep the last snapshot of N weeks", count)
    .option("--keep-monthly <N>", "with --restic, keep the last snapshot of N months", count)
    .option("--keep-yearly <N>", "with --restic, keep the last snapshot of N years", count)
    .action(backup);
}
