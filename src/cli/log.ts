import type { Command } from "commander";
import { describePublishes } from "../ops/log.js";
import { readRecords } from "../ops/read-records.js";
import { printable, shorten, utcMinute } from "../support/text.js";
import { note, printTable, wholeNumber } from "./shared.js";
import { existingSiteOf } from "./site-option.js";

export function define(command: Command): void {
  command
    .description("Lists the publishes, newest first: commit, time, cause, what changed, and the commit's subject.")
    .option("-n, --limit <N>", "how many to list", wholeNumber(1, 10_000), 50)
    .action(async ({ limit }: { limit: number }, command: Command) => {
      const site = existingSiteOf(command);
      const publishes = readRecords(site, (records) => records.publishes(limit));
      if (publishes.length === 0) note("Nothing has been published yet.");
      printTable(
        (await describePublishes(site, publishes)).map(({ commit, at, cause, summary, subject }) => [
          commit?.slice(0, 7) ?? "-",
          utcMinute(at),
          cause,
          summary,
          printable(shorten(subject, 60)),
        ]),
      );
    });
}
