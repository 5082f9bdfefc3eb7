import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { restoreFromRestic } from "../ops/restic/restore.js";
import { restore } from "../ops/restore.js";
import { unitsOf } from "../ops/setup/names.js";
import { setupOf } from "../ops/setup/record.js";
import { isSite } from "../ops/site.js";
import type { SitePaths } from "../support/paths.js";
import { plural, shellQuote } from "../support/text.js";
import { note } from "./shared.js";
import { siteOf, usualSiteOf } from "./site-option.js";

interface Options {
  restic?: boolean;
  snapshot?: string;
  skipMissing?: boolean;
}

async function restoreArchive(file: string, site: SitePaths, options: Options): Promise<void> {
  const missing = await restore(resolve(file), site, options);
  if (missing.length > 0)
    note(
      `Left out ${plural(missing.length, "file")}; \`inkhook doctor\` shows what the site lacks, and how to fix it.`,
    );
}

export function define(command: Command): void {
  command
    .description("Restores a backup to the path given by --site. It never overwrites a site.")
    .argument("[FILE]", "an archive from `inkhook backup`")
    .addOption(
      new Option(
        "--skip-missing",
        "go on without the Git LFS files and pastes that the archive's pool lacks",
      ).conflicts("restic"),
    )
    .option("--restic", "restore from RESTIC_REPOSITORY, with RESTIC_PASSWORD or RESTIC_PASSWORD_FILE")
    .option("--snapshot <ID>", "with --restic, the snapshot to restore (default: the newest)")
    .action(async (file: string | undefined, options: Options, command: Command) => {
      const { restic, snapshot } = options;
      if (restic && file !== undefined) command.error("error: --restic takes no FILE; name a snapshot with --snapshot");
      if (!restic && file === undefined) command.error("error: missing required argument 'FILE'");
      if (!restic && snapshot !== undefined) command.error("error: --snapshot needs --restic");
      // The site that setup created is the default only if it is missing.
      const site = isSite(usualSiteOf(command)) ? siteOf(command) : usualSiteOf(command);
      await (file === undefined ? restoreFromRestic(site, { snapshot, note }) : restoreArchive(file, site, options));
      const setup = setupOf(site.root);
      const serve = setup
        ? `systemctl restart ${unitsOf(setup.name).id}`
        : `inkhook serve --site ${shellQuote(site.root)}`;
      note(`Restored ${site.root}. Serve it with: ${serve}`);
    });
}
