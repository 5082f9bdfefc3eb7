import { closeSync, writeSync } from "node:fs";
import { requireGit } from "../git/health.js";
import { messageOf } from "../support/errors.js";
import { shellQuote } from "../support/text.js";
import { readableUrl } from "../support/urls.js";
import { createLog, type Log } from "./log.js";
import type { ServeOptions } from "./options.js";
import { holdRunFolder } from "./run-folder.js";
import { startServing } from "./serving.js";
import { holdSignals } from "./signals.js";

/** If the index is lost again this soon, rebuilding will not fix the cause. */
const MIN_REBUILD_INTERVAL_MS = 10_000;

/** The process that holds the site. It serves until it is told to stop, and starts over if a database is lost. */
export async function runPrimary(options: ServeOptions): Promise<void> {
  const log = createLog();
  const runFolder = holdRunFolder(options, log);
  const signals = holdSignals();
  if (!options.tree) await requireGit();

  let serving = await startServing(options, log, runFolder);
  announce(options, serving.url, serving.publicUrl);
  log.info(`Listening on ${serving.url}`);
  if (options.readyFd !== undefined) signalReadiness(options.readyFd, log);

  let loss: string | undefined;
  for (let rebuiltAt = 0; ; rebuiltAt = Date.now()) {
    signals.onHangUp(serving.reindex);
    loss = await Promise.race([signals.terminated, serving.databaseLost]);
    signals.onHangUp(undefined);
    const isLast = !loss || Date.now() - rebuiltAt < MIN_REBUILD_INTERVAL_MS;
    const next = isLast ? "Stopping, because the same failure happened moments ago." : "Starting over.";
    if (loss) log.error({}, `${loss}. ${next}`);
    else log.info("Stopping");
    await serving.stop();
    if (isLast) break;
    serving = await startServing({ ...options, port: Number(new URL(serving.url).port || 80) }, log, runFolder);
  }
  runFolder.release();
  process.exit(loss ? 1 : 0);
}

function announce({ site, tree }: ServeOptions, listenUrl: string, publicUrl: string | undefined): void {
  const alias = publicUrl && publicUrl !== listenUrl ? ` as ${readableUrl(publicUrl)}/` : "";
  const howTo = tree
    ? `To publish, change ${tree} and run: kill -HUP ${process.pid}`
    : `To publish, push to:\n  git clone ${shellQuote(site.repo)} blog`;
  process.stdout.write(`Serving ${listenUrl}/${alias}\n${howTo}\n`);
}

function signalReadiness(descriptor: number, log: Log): void {
  try {
    writeSync(descriptor, "\n");
    closeSync(descriptor);
  } catch (error) {
    log.warn(`--ready-fd ${descriptor} cannot be written: ${messageOf(error)}`);
  }
}
