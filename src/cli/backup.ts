import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { backUp } from "../ops/backup.js";
import { formatSize } from "../support/sizes.js";
import { existingSiteOf, note } from "./shared.js";

export function register(program: Command): void {
  program
    .command("backup")
    .summary("write the whole site to one archive")
    .description(
      "Writes the repository, both databases and the pastes to one archive, while the server runs. It replaces an earlier backup only once it is whole.",
    )
    .argument("<FILE>", "the archive, a .tar.gz")
    .action(async (file: string, _, command: Command) => {
      const losses = await backUp(existingSiteOf(command), resolve(file));
      for (const loss of losses) note(`inkhook: ${loss}`);
      if (losses.length > 0) process.exitCode = 1;
      note(`Wrote ${file} (${formatSize(statSync(file).size)})${losses.length > 0 ? ", without what is lost" : ""}.`);
    });
}
