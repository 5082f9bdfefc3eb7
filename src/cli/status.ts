import { existsSync } from "node:fs";
import type { Command } from "commander";
import { createEditionStore } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import { appDbLoss, mayUseAppDb, pasteLosses, tryAppDb } from "../ops/app-db.js";
import { openIndex } from "../ops/open-index.js";
import { readRecords } from "../ops/read-records.js";
import { branchStatus, contentStatus, readersStatus, type StatusRow } from "../ops/status.js";
import { serverStatus } from "../server/control.js";
import { printable } from "../support/text.js";
import { readableUrl } from "../support/urls.js";
import { printTable } from "./shared.js";
import { existingSiteOf } from "./site-option.js";

function cellsOf({ label, text, link, see }: StatusRow, siteUrl: string): string[] {
  const address = link && readableUrl(siteUrl + link.path);
  const line = !link ? text : text ? `${address} ${text}` : `${printable(link.name)}: ${address}`;
  return [label, see?.advice ? `${line}${line && "; "}${see.advice}` : line];
}

export function define(command: Command): void {
  command
    .description(
      "Shows whether the server runs, what is live, what is scheduled, the shared drafts, the previews, and the errors in the live files.",
    )
    .action(async (_, command: Command) => {
      const site = existingSiteOf(command);
      const server = await serverStatus(site.socket);
      const rows = [
        ["Site", site.root],
        ["Server", server ? `running on ${server.url}/ (pid ${server.pid})` : "not running"],
      ];

      const db = openIndex(site);
      const editions = createEditionStore(db);
      const live = editions.live();
      const settings = live && editions.settings(LIVE);
      const add = (more: StatusRow[]) =>
        rows.push(...more.map((row) => cellsOf(row, settings?.url || server?.url || "")));
      if (server?.tree) rows.push(["Folder", server.tree]);
      else if (existsSync(site.repo)) {
        rows.push(["Remote", site.repo]);
        add(await branchStatus(site, () => readRecords(site, (records) => records.head())));
      }
      if (live) add(contentStatus(db));
      db.close();
      if (!live && readRecords(site, (records) => records.publishes(1).length > 0))
        rows.push(["Index", "content.db is missing or damaged, and will be rebuilt at the next start or reindex"]);
      const lose = (message: string) => rows.push(["Lost", message]);
      if (!existsSync(site.appDb)) lose(appDbLoss(site, "is missing").message);
      const app = mayUseAppDb(site) ? tryAppDb(site, lose) : null;
      for (const loss of app ? pasteLosses(site, app) : []) lose(loss);
      if (app) add(readersStatus(app, settings));
      app?.close();
      printTable(rows);
    });
}
