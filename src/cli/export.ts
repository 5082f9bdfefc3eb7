import { accessSync, chownSync, constants, existsSync, mkdirSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { createEditionStore } from "../db/editions.js";
import { openContentDb } from "../db/open.js";
import { LIVE } from "../db/rows.js";
import { mayUseAppDb, tryAppDb } from "../ops/app-db.js";
import { exportSite } from "../ops/export.js";
import { becomeOwner, isRoot, requireOwner } from "../ops/owner.js";
import { openEditions } from "../pages/edition.js";
import { createPictureCache } from "../pages/files/pictures.js";
import { replyQueries } from "../pages/replies/queries.js";
import { serverStatus } from "../server/control.js";
import { fileLocator } from "../server/web.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { plural, printable } from "../support/text.js";
import { withProgress } from "./progress.js";
import { diagnosticsOnly, runJob } from "./run-job.js";
import { note, webUrl } from "./shared.js";
import { findSite } from "./site-option.js";

/** Root exports as the site's owner, so a new output folder must belong to that user. */
function becomeOwnerOf(site: SitePaths, out: string): void {
  const { uid, gid } = statSync(site.root);
  if (!isRoot() || uid === 0) return;
  if (mkdirSync(out, { recursive: true }) !== undefined) chownSync(out, uid, gid);
  becomeOwner(site);
  try {
    accessSync(out, constants.W_OK);
  } catch {
    throw new UserError(
      `the site's owner writes the export, and cannot write to ${out}; choose a new folder under /var/www or /tmp`,
    );
  }
}

export function define(command: Command): void {
  command
    .description(
      "Writes the public site as static files, with precompressed copies and redirects. Search and pastes need the server.",
    )
    .argument("<DIR>", "a new or empty folder, or an earlier export")
    .option("--url <URL>", "the URL that the export will be served at (default: the site's URL)", webUrl)
    .action(async (folder: string, flags: { url?: string }, command: Command) => {
      const site = findSite(command);
      const out = resolve(folder);
      becomeOwnerOf(site, out);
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
      const app = mayUseAppDb(site) ? tryAppDb(site, note) : null;
      const count = await store.readingAcross(() => {
        const edition = openEditions(db, { url, isStatic: true, replies: app ? replyQueries(app) : undefined }).live();
        return withProgress("Exporting", () =>
          exportSite(out, {
            edition,
            locateFile,
            pictures: createPictureCache(site.cache, locateFile),
            warn: (line) => note(printable(line)),
          }),
        );
      });
      db.close();
      app?.close();
      note(`Wrote ${plural(count, "file")} to ${folder}.`);
    });
}
