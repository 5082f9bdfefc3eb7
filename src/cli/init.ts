import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { openAppDb, openContentDb } from "../db/open.js";
import { createRepository, type Origin } from "../git/create.js";
import { openRepository } from "../git/repository.js";
import { fillNewSite } from "../ops/site.js";
import { packaged } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { note, print, siteOf } from "./shared.js";

export function register(program: Command): void {
  program
    .command("init")
    .summary("make a site, and print its git remote")
    .description("Makes a site with the starter blog, and prints its git remote. It never overwrites.")
    .addOption(new Option("--empty", "start with an empty repository, to push an existing blog to").conflicts("from"))
    .option("--from <REPO>", "start with a clone of REPO, whose branch becomes the live one")
    .action(async ({ empty, from }: { empty?: boolean; from?: string }, command: Command) => {
      const site = siteOf(command);
      const origin: Origin = from
        ? { from: existsSync(from) ? resolve(from) : from }
        : empty
          ? "empty"
          : { starter: packaged("content") };
      await fillNewSite(site, async () => {
        await createRepository(site.repo, origin);
        openContentDb(site.contentDb).close();
        openAppDb(site.appDb).close();
      });
      note(
        `Made a site in ${site.root}. Its live branch is ${openRepository(site).liveBranch()}, and its git remote is:`,
      );
      print(site.repo);
      note(`Serve it with: inkhook serve --site ${shellQuote(site.root)}`);
    });
}
