import { createReadStream, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { isDamage, openContentDb } from "../db/open.js";
import type { PasteStore } from "../db/pastes.js";
import type { ServedFile } from "../db/rows.js";
import { streamBlob } from "../git/blobs.js";
import { createGitBackend } from "../git/http-backend.js";
import { openLfsStore } from "../git/lfs/store.js";
import { openRepository } from "../git/repository.js";
import { openCheckedAppDb } from "../ops/app-db.js";
import { openEditions } from "../pages/edition.js";
import { createFileCache } from "../pages/files/file-cache.js";
import { createFileReader } from "../pages/files/file-reader.js";
import { createPictureCache, type LocateFile } from "../pages/files/pictures.js";
import { TemplateError } from "../pages/theme/templates.js";
import { createPasteBin } from "../paste/bin.js";
import { HttpError, messageOf } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { siteMark } from "../support/site-mark.js";
import { createThrottle } from "../support/throttle.js";
import { createApp } from "../web/app.js";
import { createGuards } from "../web/guards.js";
import { loggableError } from "../web/http/secrets.js";
import { createPageStore } from "../web/page-store.js";
import { createResponseCache } from "../web/response-cache.js";
import type { Counts } from "../web/status/metrics.js";
import { AppDbUnavailable, openAppStores } from "./app-stores.js";
import { sendJob } from "./control.js";
import type { Log } from "./log.js";
import { type ServeOptions, sendingOf } from "./options.js";
import { openShownReplies } from "./shown-replies.js";
import { createStatsCollector } from "./stats-collector.js";

export interface WebEvents {
  damaged(): void;
  /** Asks the primary to update every server. The default updates only this one. */
  sync?: () => Promise<void>;
  allCounts?: () => Promise<Counts[]>;
}

export const openPasteBin = (store: PasteStore, { site, maxPaste, pasteQuota }: ServeOptions) =>
  createPasteBin(site.pastes, store, { maxPaste, quota: pasteQuota ?? null });

function fileStreamer(site: SitePaths, tree: string | undefined): (file: ServedFile) => Readable {
  const { git } = openRepository(site);
  return ({ hash, path }) => (tree ? createReadStream(join(tree, path)) : streamBlob(git, hash));
}

export function fileLocator(site: SitePaths, tree: string | undefined): LocateFile {
  const { locate } = createFileCache(site.cache, fileStreamer(site, tree), tree ? undefined : site.tree);
  const lfs = openLfsStore(site.repo);
  return async (file) => (lfs.has({ oid: file.hash, size: file.size }) ? lfs.pathOf(file.hash) : locate(file));
}

function openFiles({ site, tree }: ServeOptions, log: Log) {
  const locate = fileLocator(site, tree);
  const warnings = createThrottle({ burst: 1, perSecond: 1 / 600 });
  const readFile = createFileReader(locate, fileStreamer(site, tree), (error) => {
    if (warnings.take("") === 0)
      log.warn(`Files are being served without cache/, which is slower: ${messageOf(error)}`);
  });
  const pictures = createPictureCache(site.cache, (file) => locate(file).catch(() => buffer(readFile(file))));
  return { readFile, pictures };
}

/** Nunjucks keeps only the message of an error that is thrown inside a template. */
const isContentDamage = (error: unknown) =>
  isDamage(error) ||
  (error instanceof TemplateError &&
    /^(?:database disk image is malformed|file is not a database)$/.test(error.message));

export function createWeb(
  options: ServeOptions,
  listenUrl: string,
  log: Log,
  events: WebEvents,
  sending = sendingOf(options),
) {
  const { site, tree, isLocalPreview } = options;
  const contentDb = openContentDb(site.contentDb);
  const reportAppDb = (error: unknown, url?: string) =>
    log.error({ err: loggableError(error), url }, "app.db cannot be used, so keys and pastes answer 503");
  const stores = openAppStores(() => openCheckedAppDb(site), reportAppDb);
  const replies = openShownReplies(stores);
  const guards = createGuards(stores.keys, { rateLimit: options.rateLimit, proxies: options.trustProxy });
  const { counterFor, takeTally } = createStatsCollector(guards.clientOf);
  const editions = openEditions(contentDb, {
    replies: replies.source,
    url: isLocalPreview ? listenUrl : options.url,
    fallbackUrl: () => listenUrl,
    showHidden: isLocalPreview,
    onTemplateError: ({ template, line, message }) =>
      log.error({ template, line }, `A template failed, and the built-in one replaces it if there is one: ${message}`),
  });
  const cache = createResponseCache(editions);
  const store = createPageStore(site.cache, options.maxCache);

  /** What was purged, and a reply that was deleted, must not stay on disk in a stored page. */
  function refresh(hasPurged = false): void {
    const answered = replies.changedEntries();
    cache.refresh();
    cache.drop(answered);
    if (hasPurged || answered.size > 0) store.clear();
  }

  const app = createApp({
    siteMark: siteMark(site),
    cache,
    store,
    ...openFiles(options, log),
    isLocalPreview,
    guards,
    counterFor,
    site,
    index: contentDb,
    tree,
    ...sending,
    async runJob(job, report) {
      const passed = await sendJob(site.socket, job, report);
      if (passed === null) throw new HttpError(503, "The server is starting or stopping; try again in a moment");
      return passed;
    },
    allowPrivateFetch: Boolean(options.allowPrivateFetch),
    onAppDb: stores.guarded,
    sync: events.sync ?? (async () => refresh()),
    bin: openPasteBin(stores.pastes, options),
    requireAppDb: stores.require,
    git: tree ? null : { backend: createGitBackend(openRepository(site).git, site.repo), lfs: openLfsStore(site.repo) },
    proxies: options.trustProxy,
    allCounts: events.allCounts,
    writeAccessLine: options.accessLog ? accessLogWriter(options.accessLog, log) : undefined,
    warn: (message) => log.warn(message),
    onFailure(error, url) {
      if (error instanceof AppDbUnavailable) {
        // Without a cause, app.db could not be opened, which has already been logged.
        if (error.cause) reportAppDb(error.cause, url);
        return;
      }
      log.error({ err: loggableError(error), url }, url ? "A request failed" : "An error occurred outside a request");
      if (isContentDamage(error)) events.damaged();
    },
  });
  return {
    ...app,
    refresh,
    takeTally,
    close(): void {
      app.close();
      store.clear();
      contentDb.close();
      stores.close();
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
