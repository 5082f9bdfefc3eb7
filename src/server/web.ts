import { createReadStream, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { createKeyStore } from "../db/keys.js";
import { type Db, isDamage, openAppDb, openContentDb } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { streamBlob } from "../git/blobs.js";
import { createGitBackend } from "../git/http-backend.js";
import { openRepository } from "../git/repository.js";
import { openEditions } from "../pages/edition.js";
import { createFileCache } from "../pages/files/file-cache.js";
import { createPictureCache, type LocateFile } from "../pages/files/pictures.js";
import { createPasteBin } from "../paste/bin.js";
import type { SitePaths } from "../support/paths.js";
import { createApp } from "../web/app.js";
import { createGuards } from "../web/guards.js";
import { createResponseCache } from "../web/response-cache.js";
import type { Counts } from "../web/status/metrics.js";
import type { Log } from "./log.js";
import type { ServeOptions } from "./options.js";

export interface WebEvents {
  damaged(): void;
  allCounts?: () => Promise<Counts[]>;
}

export function openPasteBin(db: Db, { site, maxPaste, pasteQuota }: ServeOptions) {
  return createPasteBin(site.pastes, createPasteStore(db), { maxPaste, quota: pasteQuota ?? null });
}

export function fileLocator(site: SitePaths, tree: string | undefined): LocateFile {
  const { git } = openRepository(site);
  return createFileCache(site.cache, ({ hash, path }) =>
    tree ? createReadStream(join(tree, path)) : streamBlob(git, hash),
  ).locate;
}

/** Wires up everything that one serving process needs. */
export function createWeb(options: ServeOptions, listenUrl: string, log: Log, events: WebEvents) {
  const { site, tree, isLocalPreview } = options;
  const [contentDb, appDb] = [openContentDb(site.contentDb), openAppDb(site.appDb)];
  const editions = openEditions(contentDb, {
    url: isLocalPreview ? listenUrl : options.url,
    fallbackUrl: () => listenUrl,
    showHidden: isLocalPreview,
    onTemplateError: ({ template, line, message }) =>
      log.error({ template, line }, `The built-in template stands in: ${message}`),
  });
  const cache = createResponseCache(editions);
  const locateFile = fileLocator(site, tree);

  const app = createApp({
    cache,
    locateFile,
    isLocalPreview,
    guards: createGuards(createKeyStore(appDb), { rateLimit: options.rateLimit, proxies: options.trustProxy }),
    bin: openPasteBin(appDb, options),
    pictures: createPictureCache(site.cache, locateFile),
    gitBackend: tree ? null : createGitBackend(openRepository(site).git, site.repo),
    proxies: options.trustProxy,
    allCounts: events.allCounts,
    writeAccessLine: options.accessLog ? accessLogWriter(options.accessLog, log) : undefined,
    warn: (message) => log.warn(message),
    onFailure(error, url) {
      log.error({ err: error, url }, "A request failed");
      // Damage under /paste or /-/ may be app.db's, which git cannot rebuild.
      if (isDamage(error) && !/\/(?:paste|-)(?:\/|$)/.test(url)) events.damaged();
    },
  });
  return {
    ...app,
    refresh: cache.refresh,
    close(): void {
      contentDb.close();
      appDb.close();
    },
  };
}

/** Each line is one append, so that workers can share the file and logrotate can truncate it. */
function accessLogWriter(path: string, log: Log): (line: string) => void {
  if (path === "-") return (line) => void process.stdout.write(line);
  const descriptor = openSync(path, "a", 0o640);
  let isFailing = false;
  return (line) => {
    try {
      writeSync(descriptor, line);
      isFailing = false;
    } catch (error) {
      if (!isFailing) log.error({ err: error }, "The access log cannot be written");
      isFailing = true;
    }
  };
}
