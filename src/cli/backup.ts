import { mkdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Command } from "commander";
import { backUp } from "../ops/backup.js";
import { datedName, keepNewest, noteBackup } from "../ops/backup-history.js";
import { asRoot, borrowOwner } from "../ops/owner.js";
import { UserError } from "../support/errors.js";
import { formatSize } from "../support/sizes.js";
import { note, wholeNumber } from "./shared.js";
import { findSite } from "./site-option.js";

async function backup(given: string, { keep }: { keep?: number }, command: Command): Promise<void> {
  const site = findSite(command);
  const found = statSync(given, { throwIfNoEntry: false });
  if (keep && (found ? !found.isDirectory() : /\.t?gz$/.test(given)))
    throw new UserError(`--keep needs a folder, and ${given} names a file`);
  if (keep) mkdirSync(given, { recursive: true, mode: 0o700 });
  const file = keep || found?.isDirectory() ? join(given, datedName(new Date())) : given;

  borrowOwner(site);
  const losses = await backUp(site, resolve(file));
  for (const loss of losses) note(`inkhook: ${loss}`);
  const size = formatSize(asRoot(() => statSync(file).size));
  note(`Wrote ${file} (${size})${losses.length > 0 ? ", without the missing data" : ""}.`);
  // An earlier backup may contain the missing data, so none is deleted.
  if (losses.length > 0) process.exitCode = 1;
  else {
    noteBackup(site, resolve(file));
    for (const name of keep ? asRoot(() => keepNewest(given, keep, basename(file))) : []) note(`Deleted ${name}.`);
  }
}

export function register(program: Command): void {
  program
    .command("backup")
    .summary("write the whole site to one archive")
    .description(
      "Writes the repository, both databases and the pastes to one archive, while the server runs. An earlier backup is replaced only when the new one is complete.",
    )
    .argument("<FILE>", "the .tar.gz file to write, or a folder for an archive named by date and time")
    .option("--keep <N>", "then delete all but the newest N in that folder", wholeNumber(1, 10_000))
    .action(backup);
}
