import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import { openContentDb } from "../db/open.js";
import { watchFolder } from "../git/folder-watch.js";
import { makeFolders } from "../ops/site.js";
import { HELPERS } from "../plan/render/pool.js";
import { createFolderJobs } from "../publish/folder-jobs.js";
import { createPublisher } from "../publish/publisher.js";
import type { Log } from "../server/log.js";
import { createWeb } from "../server/web.js";
import { UserError } from "../support/errors.js";
import { sitePaths } from "../support/paths.js";
import { createQueue } from "../support/queue.js";
import { MB } from "../support/sizes.js";
import { listen } from "../web/http/listen.js";
import { diagnosticsOnly, runWithProgress } from "./run-job.js";
import { isFolder, note, print, wholeNumber } from "./shared.js";

const log: Log = {
  info: note,
  warn: note,
  error: (details, message) => note(`${message} ${"err" in details ? details.err : ""}`),
};

async function preview(given: string, { host, port }: { host: string; port: number }): Promise<void> {
  const folder = resolve(given);
  if (!isFolder(folder)) throw new UserError(`${given} is not a folder`);
  const server = await listen(host, port);
  const site = sitePaths(mkdtempSync(join(tmpdir(), "inkhook-preview-")));
  process.on("exit", () => rmSync(site.root, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(0));
  makeFolders(site);

  const publisher = createPublisher(openContentDb(site.contentDb), { helpers: HELPERS, checksDrafts: true });
  const run = createFolderJobs(site, publisher, { folder, listenUrl: server.url, copyUpTo: 5 * MB, showsHidden: true });
  const options = {
    site,
    host,
    port,
    tree: folder,
    workers: 1,
    trustProxy: 0,
    rateLimit: false,
    maxPaste: 0,
    isLocalPreview: true,
  };
  const web = createWeb(options, server.url, log, { damaged: () => process.exit(1) });
  const inTurn = createQueue();

  const rebuild = () =>
    inTurn(() => runWithProgress(run, { do: "reindex", full: false }, diagnosticsOnly).then(web.refresh));

  watchFolder(folder, rebuild);
  await rebuild();
  server.open(web.listener);
  print(`Previewing ${folder} at ${server.url}/`);
}

export function define(command: Command): void {
  command
    .description(
      "Serves a folder as it is on disk, drafts included. The browser reloads on every save, and shows errors in the page.",
    )
    .argument("[DIR]", "the blog's folder", ".")
    .option("--host <HOST>", "address to listen on", "127.0.0.1")
    .option("--port <PORT>", "port to listen on; 0 picks a free port", wholeNumber(0, 65_535), 4000)
    .action(preview);
}
