import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { momentAt } from "../content/dates.js";
import { readSettings, SETTINGS_FILE } from "../content/settings/read.js";
import { slugify } from "../content/slug.js";
import { UserError } from "../support/errors.js";
import { collapseSpaces } from "../support/text.js";
import { print } from "./shared.js";

function title(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("Give the post's title.");
  return collapseSpaces(text);
}

export function register(program: Command): void {
  program
    .command("new")
    .summary("make the file for a new post")
    .description("Makes the file for a new post in the blog that is the current folder, and prints its path.")
    .argument("<TITLE>", "the post's title", title)
    .option("--draft", "mark it as a draft")
    .action((text: string, { draft }: { draft?: boolean }) => {
      const root = ["content", "source"].find(existsSync) ?? "";
      const usual = [root, "src"].flatMap((top) =>
        ["posts", "_posts", "articles", "blog", "post"].map((name) => join(top, name)),
      );
      const folder = usual.find(existsSync) ?? join(root, "posts");
      const settings = existsSync(SETTINGS_FILE) ? readSettings(readFileSync(SETTINGS_FILE)).settings : null;
      const { iso } = momentAt(Math.floor(Date.now() / 1000) * 1000, settings?.timezone ?? "UTC");
      const slug = [...slugify(text)].slice(0, 60).join("").replace(/-$/, "") || "post";
      const path = join(folder, `${iso.slice(0, 10)}-${slug}.md`);
      if (existsSync(path)) throw new UserError(`${path} exists already; edit it, or choose another title`);
      mkdirSync(folder, { recursive: true });
      // A JSON string is YAML too, whatever the title holds.
      writeFileSync(
        path,
        `---\ntitle: ${JSON.stringify(text)}\ndate: ${iso}\ntags: []\n${draft ? "draft: true\n" : ""}---\n\n`,
        { flag: "wx" },
      );
      print(path);
    });
}
