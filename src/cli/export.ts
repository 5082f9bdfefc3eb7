import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { createEditionStore } from "../db/editions.js";
import { openContentDb } from "../db/open.js";
import { LIVE } from "../db/rows.js";
import { exportSite } from "../ops/export.js";
import { requireOwner } from "../ops/site.js";
import { openEditions } from "../pages/edition.js";
import { createPictureCache } from "../pages/files/pictures.js";
import { serverStatus } from "../server/control.js";
import { fileLocator } from "../server/web.js";
import { UserError } from "../support/errors.js";
import { plural, printable } from "../support/text.js";
import { withProgress } from "./progress.js";
import { diagnosticsOnly, runJob } from "./run-job.js";
import { existingSiteOf, note, webUrl } from "./shared.js";

export function register(program: Command): void {
  program
    .command("export")
    .summary("write the public site as static files")
    .description(
      "Writes the public site as static files, with precompressed copies and redirects. Search and pastes need the server.",
    )
    .argument("<DIR>", "a new or empty folder, or an earlier export")
    .option("--url <URL>", "the address that it will be served at; by default the site's own", webUrl)
    .action(async (folder: string, flags: { url?: string }, command: Command) => {
      const site = existingSiteOf(command);
      requireOwner(site);
      const server = await serverStatus(site.socket);
      if (!server && existsSync(site.repo) && !(await runJob(site, { do: "start" }, diagnosticsOnly))) return;

      const db = openContentDb(site.contentDb);
      const store = createEditionStore(db);
      if (!store.live()) throw new UserError("nothing has been published yet, so there is nothing to export");
      const known = flags.url ?? store.settings(LIVE).url;
      const url = known || server?.url || "http://localhost";
      if (!known)
        note(`The site has no \`url\`, so feeds will point at ${url}. Set it in inkhook.toml, or give --url.`);

      const locateFile = fileLocator(site, server?.tree);
      const count = await store.readingAcross(() => {
        const edition = openEditions(db, { url, isStatic: true }).live();
        return withProgress("Exporting", () =>
          exportSite(resolve(folder), {
            edition,
            locateFile,
            pictures: createPictureCache(site.cache, locateFile),
            warn: (line) => note(printable(line)),
          }),
        );
      });
      db.close();
      note(`Wrote ${plural(count, "file")} to ${folder}.`);
    });
}
