import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { openAppDb, openContentDb } from "../db/open.js";
import { createRepository, type Origin } from "../git/create.js";
import { openRepository } from "../git/repository.js";
import { requireGit } from "../git/version.js";
import { fillNewSite } from "../ops/site.js";
import { packaged } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { withProgress } from "./progress.js";
import { note, print, siteOf } from "./shared.js";

interface InitFlags {
  empty?: boolean;
  from?: string;
  objectFormat?: string;
}

const SHALLOW =
  "Warning: that is a shallow clone, so a post with no date of its own gets that of the oldest commit there, and keeps it. " +
  "To mend this, run `git fetch --unshallow` in it, delete this site, and make it again.";

export function register(program: Command): void {
  program
    .command("init")
    .summary("make a site, and print its git remote")
    .description("Makes a site with the starter blog, and prints its git remote. It never overwrites.")
    .addOption(new Option("--empty", "start with an empty repository, to push an existing blog to").conflicts("from"))
    .option("--from <REPO>", "start with a clone of REPO, whose branch becomes the live one")
    .addOption(
      new Option("--object-format <FORMAT>", "sha256 for a blog whose repository is in that format")
        .choices(["sha1", "sha256"])
        .conflicts("from"),
    )
    .action(async ({ empty, from, objectFormat }: InitFlags, command: Command) => {
      await requireGit();
      const site = siteOf(command);
      const origin: Origin = from
        ? { from: existsSync(from) ? resolve(from) : from }
        : empty
          ? "empty"
          : { starter: packaged("content") };
      await fillNewSite(site, async () => {
        await withProgress(from ? "Cloning" : "Making the repository", () =>
          createRepository(site.repo, origin, objectFormat),
        );
        openContentDb(site.contentDb).close();
        openAppDb(site.appDb).close();
      });
      const repository = openRepository(site);
      if (await repository.isShallow()) note(SHALLOW);
      note(
        `Made a site in ${site.root}. Its live branch is ${(await repository.branches()).live}, and its git remote is:`,
      );
      print(site.repo);
      note(`Serve it with: inkhook serve --site ${shellQuote(site.root)}`);
    });
}
