import type { Command } from "commander";
import { openRepository } from "../git/repository.js";
import { readRecords } from "../ops/read-records.js";
import { printable, shorten, utcMinute } from "../support/text.js";
import { note, printTable, wholeNumber } from "./shared.js";
import { existingSiteOf } from "./site-option.js";

export function register(program: Command): void {
  program
    .command("log")
    .summary("list the publishes")
    .description("Lists the publishes, newest first: commit, time, cause, what changed, and the commit's subject.")
    .option("-n, --limit <N>", "how many to list", wholeNumber(1, 10_000), 50)
    .action(async ({ limit }: { limit: number }, command: Command) => {
      const site = existingSiteOf(command);
      const publishes = readRecords(site, (records) => records.publishes(limit));
      const subjects = await openRepository(site).subjects(publishes.flatMap(({ commit }) => commit ?? []));
      if (publishes.length === 0) note("Nothing has been published yet.");
      printTable(
        publishes.map(({ commit, at, cause, summary }) => {
          const subject = printable(shorten(subjects.get(commit ?? "") ?? "", 60));
          return [commit?.slice(0, 7) ?? "-", utcMinute(at), cause, summary || "nothing changed", subject];
        }),
      );
    });
}
