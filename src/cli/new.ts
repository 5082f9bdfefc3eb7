import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import type { Command } from "commander";
import { blogAround } from "../ops/blog-folder.js";
import { composePost } from "../ops/new-post.js";
import { UserError } from "../support/errors.js";
import { collapseSpaces } from "../support/text.js";
import { withProgress } from "./progress.js";
import { print } from "./shared.js";

export function define(command: Command): void {
  command
    .description("Creates the file for a new post in the blog that the current folder belongs to, and prints its path.")
    .argument("[TITLE...]", "the post's title, in quotes or not; a post in a section needs none")
    .option("--section <NAME>", "put it in this section")
    .option("--draft", "mark it as a draft")
    .showHelpAfterError("If that is part of the title, put the whole title in quotes.")
    .action(
      async (words: string[], { draft = false, section }: { draft?: boolean; section?: string }, command: Command) => {
        const title = collapseSpaces(words.join(" "));
        if (title === "" && section === undefined) command.error("error: give the post's title");
        const root = await blogAround(process.cwd());
        const { path, text } = await withProgress("Reading the files", (onStage) =>
          composePost(root, { title, isDraft: draft, section }, onStage),
        );
        const shown = relative("", path);
        if (existsSync(path)) throw new UserError(`${shown} exists already; edit it, or choose another title`);
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, text, { flag: "wx" });
        print(shown);
      },
    );
}
