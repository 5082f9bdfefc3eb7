import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { createEditionStore } from "../db/editions.js";
import { createPasteStore } from "../db/pastes.js";
import { LIVE } from "../db/rows.js";
import { collectLfsGarbage } from "../git/lfs/collect.js";
import { openLfsStore } from "../git/lfs/store.js";
import { watchRefs } from "../git/ref-watch.js";
import { openRepository } from "../git/repository.js";
import { pasteLosses, tryAppDb } from "../ops/app-db.js";
import { clearInterruptedBackups } from "../ops/backup-staging.js";
import { openCheckedContentDb, reportDamage } from "../ops/claim.js";
import { isNearlyFull, keepReserve } from "../ops/reserve.js";
import { installHooks, makeFolders } from "../ops/site.js";
import { FILES, PICTURES } from "../pages/files/cache-folder.js";
import { createCacheTrimmer, MAX_CACHE_BYTES } from "../pages/files/trim-cache.js";
import type { RunJob } from "../publish/jobs.js";
import { DISK_FULL } from "../support/errors.js";
import { packageVersion } from "../support/paths.js";
import { type Background, createBackground } from "./background.js";
import { everyHour, startChores } from "./chores.js";
import { serveControl } from "./control.js";
import { createIndexer } from "./indexer.js";
import { type Log, logReports } from "./log.js";
import type { ServeOptions } from "./options.js";
import type { RunFolder } from "./run-folder.js";
import { serveHere, serveInWorkers } from "./servers.js";
import { findUpToDate } from "./up-to-date.js";
import { openPasteBin } from "./web.js";

async function openSite(options: ServeOptions, log: Log) {
  const { site } = options;
  const warn = (message: string) => log.warn(message);
  if (isNearlyFull(site)) warn(`Pushes and pastes will fail, because ${DISK_FULL}`);
  if (existsSync(site.contentDb) && !existsSync(site.appDb))
    warn("app.db is missing, so all keys are lost. Restore it from a backup, or create new keys.");
  const index = openCheckedContentDb(site, warn);
  const app = tryAppDb(site, (message) => log.error({}, message));
  const bin = app && openPasteBin(createPasteStore(app), options);
  installHooks(site);
  await bin?.recover(Number.POSITIVE_INFINITY);
  for (const loss of app ? pasteLosses(site, app) : []) warn(loss);
  return { index, app, bin };
}

export async function startServing(options: ServeOptions, log: Log, runFolder: RunFolder) {
  const { site, tree, url } = options;
  const report = logReports(log);
  const { index, app, bin } = await openSite(options, log);
  const inodeOf = (path: string) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.size ? stats.ino : undefined;
  };
  const inUse = [site.contentDb, ...(app ? [site.appDb] : [])].map((path) => ({ path, inode: inodeOf(path) }));

  let lose: (how: string) => void = () => {};
  const databaseLost = new Promise<string>((resolve) => {
    lose = resolve;
  });
  function damaged(): void {
    reportDamage(site);
    lose("content.db is damaged");
  }

  let background: Background | null = null;
  const sync = async () => background?.sync();
  const servers = await (options.workers > 1 ? serveInWorkers : serveHere)(options, log, { damaged, sync });
  background = app && createBackground({ options, index, app, servers, log });
  const indexer = createIndexer(
    { site, url, listenUrl: servers.url, tree, hasAppDb: app !== null },
    { changed: servers.refresh, damaged, report },
  );
  const runAndLog: RunJob = async (job, toCaller) => {
    const passed = await indexer.run(job, (made) => {
      report(made);
      toCaller(made);
    });
    await background?.afterJob(job, toCaller).catch((error) => log.error({ err: error }, "The outbox cannot be read"));
    return passed;
  };
  const status = { pid: process.pid, url: servers.url, publicUrl: url, tree, version: packageVersion() };
  await runFolder.listen(() => serveControl(site.socket, { run: runAndLog, sync, status }));

  const repository = openRepository(site);
  const upToDate = () => findUpToDate(index, app, repository).catch(() => undefined);
  // If nothing has happened while the server was down, readers need not wait for the indexer.
  const [atStart] = tree ? [] : await Promise.all([upToDate(), repository.clearStaleLocks()]);
  if (!atStart?.live) await indexer.runInBackground({ do: "start" });
  const reindex = () => indexer.runInBackground({ do: "reindex", full: false });
  // Even an up-to-date site is reindexed, in case the renderer's version has changed.
  if (!tree) reindex();
  servers.open();

  async function catchUp(): Promise<void> {
    const { live, previews, search } = (await upToDate()) ?? {};
    if (!live || !previews || !(search || indexer.isRunning())) await indexer.runInBackground({ do: "catch-up" });
  }
  const stopWatching = tree ? () => {} : watchRefs(site.repo, catchUp);
  const lfs = openLfsStore(site.repo);
  const stopChores = startChores(
    {
      "The site's folders cannot be recreated": () => existsSync(site.root) && makeFolders(site),
      "run/ cannot be recreated": () => existsSync(site.root) && runFolder.repair().then(() => keepReserve(site)),
      "The databases cannot be found": () => {
        const lost = existsSync(site.root) && inUse.find(({ path, inode }) => inodeOf(path) !== inode);
        if (lost) lose(`${basename(lost.path)} was deleted, emptied or replaced`);
      },
      "Expired pastes cannot be removed from app.db": () => bin?.sweep(),
      "The files of an interrupted backup in cache/ cannot be removed": () => clearInterruptedBackups(site),
      "cache/ cannot be trimmed": createCacheTrimmer(
        // With --tree, the copies of files are the only ones of their version.
        [PICTURES, ...(tree ? [] : [FILES])].map((folder) => join(site.cache, folder)),
        options.maxCache ?? MAX_CACHE_BYTES,
      ),
      "Unused Git LFS files cannot be removed": everyHour(() => collectLfsGarbage(repository.git, lfs)),
      ...background?.chores,
    },
    log,
  );
  const settings = createEditionStore(index).settings(LIVE);

  return {
    url: servers.url,
    publicUrl: url ?? settings?.writtenUrl ?? settings?.url,
    /** Resolves with a description if a database becomes unusable. */
    databaseLost,
    reindex,
    async stop(): Promise<void> {
      stopWatching();
      await stopChores();
      await background?.stop();
      // The order matters, because a push over HTTP needs the control socket and the indexer until it ends.
      await servers.stop();
      await runFolder.stopListening();
      await indexer.close();
      index.close();
      app?.close();
    },
  };
}
