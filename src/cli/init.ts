import { type Command, Option } from "commander";
import { openRepository } from "../git/repository.js";
import { createSite, type InitOptions, SHALLOW } from "../ops/create-site.js";
import { describeMissingObjects, HOW_TO_UPLOAD } from "../ops/missing-objects.js";
import { becomeOwner } from "../ops/owner.js";
import { shellQuote } from "../support/text.js";
import { withProgress } from "./progress.js";
import { note, print } from "./shared.js";
import { siteOf } from "./site-option.js";

export function define(command: Command): void {
  command
    .description("Creates a site with the starter blog, and prints its git remote. It never overwrites a site.")
    .addOption(new Option("--empty", "start with an empty repository, to push an existing blog to").conflicts("from"))
    .option("--from <REPO>", "start with a clone of REPO, whose branch becomes the live one")
    .addOption(
      new Option("--object-format <FORMAT>", "sha256 for a blog whose repository is in that format")
        .choices(["sha1", "sha256"])
        .conflicts("from"),
    )
    .action(async (flags: InitOptions, command: Command) => {
      const site = siteOf(command);
      await withProgress(flags.from ? "Cloning" : "Making the repository", () => createSite(site, flags));
      becomeOwner(site);
      const repository = openRepository(site);
      if (await repository.isShallow()) note(SHALLOW);
      const missing = flags.from && (await describeMissingObjects(site));
      if (missing) note(`Warning: ${missing}; ${HOW_TO_UPLOAD}.`);
      note(
        `Made a site in ${site.root}. Its live branch is ${(await repository.branches()).live}, and its git remote is:`,
      );
      print(site.repo);
      note(`Serve it with: inkhook serve --site ${shellQuote(site.root)}`);
    });
}
