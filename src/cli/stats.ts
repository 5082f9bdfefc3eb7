import type { Command } from "commander";
import { hasStats } from "../content/settings/features.js";
import { createCountStore } from "../db/counts.js";
import { type Summary, summarise } from "../stats/summary.js";
import { plural, printable } from "../support/text.js";
import { readableUrl } from "../support/urls.js";
import { note, print, printJson, wholeNumber } from "./shared.js";
import { onSite, type SiteData } from "./site-data.js";

const MAX_ROWS = 20;

function printSummary({ from, to, views, subscribers, pages, referrers, searches, episodes, aggregators }: Summary) {
  print(`${plural(views, "view")} from ${from} to ${to} (UTC), and ${plural(subscribers, "feed subscriber")}.`);
  const sections: Record<string, [number, string][]> = {
    Pages: pages.map((page) => [page.views, readableUrl(page.url)]),
    "Referring sites": referrers.map((referrer) => [referrer.views, referrer.host]),
    "Searches with no result": searches.map(({ count, query }) => [count, query]),
    "Episode downloads": episodes.map(({ downloads, url }) => [downloads, readableUrl(url)]),
    "Subscribers by aggregator": aggregators.map((aggregator) => [aggregator.subscribers, aggregator.name]),
  };
  for (const [heading, rows] of Object.entries(sections)) {
    if (rows.length > 0) print(`\n${heading}`);
    for (const [count, name] of rows) print(`${String(count).padStart(8)}  ${printable(name)}`);
  }
}

function stats({ app, edition }: SiteData, { days, json }: { days: number; json?: boolean }): void {
  const summary = summarise(createCountStore(app), edition, { days, limit: json ? undefined : MAX_ROWS });
  if (json) printJson(summary);
  else printSummary(summary);
  if (!hasStats(edition.settings)) note("Statistics are off. Set `enabled = true` under [stats] in inkhook.toml.");
}

export function define(command: Command): void {
  command
    .description("Shows views, referring sites, searches with no result, episode downloads and feed subscribers.")
    .option("--days <N>", "the number of days to show, including today", wholeNumber(1, 36_500), 30)
    .option("--json", "print JSON, with every row and each day's figures")
    .action(onSite(stats));
}
