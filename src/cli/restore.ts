import { resolve } from "node:path";
import type { Command } from "commander";
import { restore } from "../ops/restore.js";
import { unitsOf } from "../ops/setup/names.js";
import { setupOf } from "../ops/setup/record.js";
import { isSite } from "../ops/site.js";
import { shellQuote } from "../support/text.js";
import { note } from "./shared.js";
import { siteOf, usualSiteOf } from "./site-option.js";

export function register(program: Command): void {
  program
    .command("restore")
    .summary("restore a site from a backup")
    .description("Restores a backup to the path given by --site. It never overwrites a site.")
    .argument("<FILE>", "an archive from `inkhook backup`")
    .action(async (file: string, _, command: Command) => {
      // The site that setup created is the default only if it is missing.
      const site = isSite(usualSiteOf(command)) ? siteOf(command) : usualSiteOf(command);
      await restore(resolve(file), site);
      const setup = setupOf(site.root);
      const serve = setup
        ? `systemctl restart ${unitsOf(setup.name).id}`
        : `inkhook serve --site ${shellQuote(site.root)}`;
      note(`Restored ${site.root}. Serve it with: ${serve}`);
    });
}
