import { resolve } from "node:path";
import type { Command } from "commander";
import { restore } from "../ops/restore.js";
import { shellQuote } from "../support/text.js";
import { note, siteOf } from "./shared.js";

export function register(program: Command): void {
  program
    .command("restore")
    .summary("make a site from a backup")
    .description("Makes a site from a backup, at the path that --site names. It never overwrites one.")
    .argument("<FILE>", "an archive from `inkhook backup`")
    .action(async (file: string, _, command: Command) => {
      const site = siteOf(command);
      await restore(resolve(file), site);
      note(`Restored. Serve it with: inkhook serve --site ${shellQuote(site.root)}`);
    });
}
