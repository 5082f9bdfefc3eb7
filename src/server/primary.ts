import { closeSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { createEditionStore } from "../db/editions.js";
import { type Db, openAppDb } from "../db/open.js";
import { LIVE } from "../db/records.js";
import { openRepository } from "../git/repository.js";
import { claimSite, openSoundContentDb, reportDamage } from "../ops/claim.js";
import { installHooks } from "../ops/site.js";
import { type RunJob, runToVerdict } from "../publish/jobs.js";
import { messageOf } from "../support/errors.js";
import { shellQuote } from "../support/text.js";
import { serveControl } from "./control.js";
import { createIndexer } from "./indexer.js";

import { createLog, logLines } from "./log.js";
import type { ServeOptions } from "./options.js";
import { serveHere, serveInWorkers } from "./servers.js";
import { openPasteBin } from "./web.js";

const SWEEP_MS = 5000;

export interface ServerStatus {
  pid: number;
  url: string;
  tree?: string;
}

/** Whether nothing was pushed while the server was down, so that readers need not wait for the indexer. */
async function isUpToDate(db: Db, { site, tree }: ServeOptions): Promise<boolean> {
  const live = createEditionStore(db).live();
  if (tree || !live) return false;
  const repository = openRepository(site);
  const [tips] = await Promise.all([repository.branches(), repository.clearStaleLocks()]);
  return live.branchTip === (tips.get(repository.liveBranch()) ?? null);
}

/** The process that holds the site: it indexes, answers hooks and signals, and serves or keeps the workers. */
export async function runPrimary(options: ServeOptions): Promise<void> {
  const { site, tree, url } = options;
  const log = createLog();
  const say = logLines(log);
  const release = claimSite(site);
  const signals = holdSignals();
  const contentDb = openSoundContentDb(site, (message) => log.warn(message));
  const appDb = openAppDb(site.appDb);
  const bin = openPasteBin(appDb, options);
  installHooks(site);
  await bin.recover(Number.POSITIVE_INFINITY);

  function damaged(): void {
    log.error({}, "content.db is damaged. Stopping, so that the next start rebuilds it.");
    reportDamage(site);
    signals.stop(1);
  }
  const servers = await (options.workers > 1 ? serveInWorkers : serveHere)(options, log, damaged);
  const indexer = createIndexer(
    { site, url, listenUrl: servers.url, tree },
    { changed: servers.refresh, damaged, say },
  );
  const runAndLog: RunJob = (job, toCaller) =>
    indexer.run(job, (line) => {
      say(line);
      toCaller(line);
    });
  const status = (): ServerStatus => ({ pid: process.pid, url: servers.url, tree });
  const closeControl = await serveControl(site.socket, runAndLog, status);
  const pidFiles = [site.pid, ...(options.pidFile ? [options.pidFile] : [])];
  for (const file of pidFiles) writeFileSync(file, `${process.pid}\n`);

  let isQueued = false;
  const reindex = async () => {
    if (isQueued) return;
    isQueued = true;
    await indexer.idle();
    isQueued = false;
    await runToVerdict(indexer.run, { do: "reindex", full: false }, say);
  };
  // Even an up-to-date site is gone over: that warms the indexer, and applies a new renderer version.
  if (await isUpToDate(contentDb, options)) void reindex();
  else await runToVerdict(indexer.run, { do: "start" }, say);
  servers.open();
  const sweeping = setInterval(() => {
    try {
      bin.sweep();
    } catch (error) {
      log.error({ err: error }, "Expired pastes cannot be removed");
    }
  }, SWEEP_MS);

  const settings = createEditionStore(contentDb).settings(LIVE);
  announce(options, servers.url, url ?? settings?.writtenUrl ?? settings?.url);
  log.info(`Listening on ${servers.url}`);
  try {
    signalReadiness(options.readyFd);
  } catch (error) {
    log.warn(`--ready-fd ${options.readyFd} cannot be written: ${messageOf(error)}`);
  }

  const exitCode = await signals.run(reindex);
  log.info("Stopping");
  clearInterval(sweeping);
  // In this order, as a push over HTTP needs the control socket and the indexer until it ends.
  await servers.stop();
  await closeControl();
  await indexer.close();
  contentDb.close();
  appDb.close();
  for (const file of pidFiles) rmSync(file, { force: true });
  release();
  process.exit(exitCode);
}

/** Catches signals from the start, and acts on them once the server runs. */
function holdSignals() {
  let onHangUp: (() => void) | undefined;
  let missedHangUp = false;
  let stop: (exitCode: number) => void = () => {};
  const stopped = new Promise<number>((resolve) => {
    stop = resolve;
  });
  process.on("SIGHUP", () => {
    missedHangUp = true;
    onHangUp?.();
  });
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stop(0));
  return {
    stop,
    run(hangUp: () => void): Promise<number> {
      onHangUp = hangUp;
      if (missedHangUp) hangUp();
      return stopped;
    },
  };
}

function announce({ site, tree }: ServeOptions, listenUrl: string, publicUrl: string | undefined): void {
  const alias = publicUrl && publicUrl !== listenUrl ? ` as ${publicUrl}/` : "";
  const howTo = tree
    ? `To publish, change ${tree} and run: kill -HUP ${process.pid}`
    : `To publish, push to:\n  git clone ${shellQuote(site.repo)} blog`;
  process.stdout.write(`Serving ${listenUrl}/${alias}\n${howTo}\n`);
}

function signalReadiness(descriptor: number | undefined): void {
  if (descriptor === undefined) return;
  writeSync(descriptor, "\n");
  closeSync(descriptor);
}
