import { setMaxListeners } from "node:events";
import { hasOutbox, hasStats, showsReplies } from "../content/settings/features.js";
import { createAnnouncementStore } from "../db/announcements.js";
import { createCountStore } from "../db/counts.js";
import { createEditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { createRecordReader } from "../db/record-tables.js";
import { createReplyStore } from "../db/replies.js";
import type { createOutbox } from "../followers/outbox/outbox.js";
import { type Edition, openEditions } from "../pages/edition.js";
import { type Job, mayPublish } from "../publish/jobs.js";
import { notice, type Reporter } from "../publish/reports.js";
import { waitingText } from "../replies/describe.js";
import { once } from "../support/lazy.js";
import { siteMark } from "../support/site-mark.js";
import type { Log } from "./log.js";
import type { ServeOptions } from "./options.js";
import type { Servers } from "./servers.js";

const WRITE_STATS_EVERY_MS = 3000;

export interface BackgroundParts {
  options: ServeOptions;
  index: Db;
  app: Db;
  servers: Servers;
  log: Log;
}

/** The primary's background work for optional features. Each is loaded on first use. */
export function createBackground({ options, index, app, servers, log }: BackgroundParts) {
  const store = createEditionStore(index);
  const replies = createReplyStore(app);
  const editions = openEditions(index, { url: options.url, fallbackUrl: () => servers.url });
  const live = (): Edition | undefined => (store.live() ? editions.reading(editions.live) : undefined);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);

  const client = once(async () => {
    const { addressRule, createClient } = await import("../remote/client.js");
    return createClient({ allows: addressRule(Boolean(options.allowPrivateFetch)), signal: stopping.signal });
  });
  const verifier = once(async () => {
    const { createMentionVerifier } = await import("../replies/mentions/verify.js");
    const made = createMentionVerifier(app, await client(), (message) => log.info(message));
    stopping.signal.addEventListener("abort", made.close);
    return made;
  });
  const recorder = once(async () => (await import("../stats/recorder.js")).createRecorder(createCountStore(app)));

  const announcements = createAnnouncementStore(app);
  if (!options.outbox && announcements.fact("channels")) announcements.setFact("ran as replica", "true");
  let outbox: Promise<ReturnType<typeof createOutbox>> | undefined;
  async function startOutbox({ delay, mail }: NonNullable<ServeOptions["outbox"]>) {
    const { createOutbox } = await import("../followers/outbox/outbox.js");
    const { createMailer } = await import("../remote/mail.js");
    return createOutbox({
      db: app,
      client: await client(),
      mailer: mail.url ? createMailer(mail.url, mail.dkim) : undefined,
      mailsPerSecond: mail.perSecond,
      delay,
      siteMark: siteMark(options.site),
      log,
      withLive: (work) => editions.reading(() => work(editions.live())),
      isRolledBack() {
        const { commit, branchTip } = createRecordReader(index).head();
        return commit !== branchTip;
      },
    });
  }
  /** An outbox that has ever run still opens, so that it can record that its channels are off. */
  function openOutbox() {
    const sending = options.outbox;
    if (!sending || !store.live() || !(outbox || isOn(hasOutbox) || announcements.fact("channels"))) return undefined;
    outbox ??= startOutbox(sending);
    return outbox;
  }

  let statsWrittenAt = Date.now();
  async function writeStats(): Promise<void> {
    const edition = live();
    statsWrittenAt = Date.now();
    if (!edition || !hasStats(edition.settings)) return;
    (await recorder())(await servers.takeTallies(), new URL(edition.origin).hostname);
  }

  let shownRevision = replies.revision();
  async function showReplies(): Promise<void> {
    const revision = replies.revision();
    if (revision !== shownRevision) await servers.refresh();
    shownRevision = revision;
  }

  const logged = (meaning: string) => (error: unknown) => log.error({ err: error }, meaning);
  const sync = async () => {
    await showReplies().catch(logged("Changed replies cannot be shown"));
    await writeStats().catch(logged("Statistics cannot be written"));
  };

  return {
    sync,

    chores: {
      "Changed replies cannot be shown": () => isOn(showsReplies) && showReplies(),
      "Webmentions cannot be verified": async () =>
        isOn((settings) => settings.replies?.webmention) && (await verifier()).tick(),
      "The outbox cannot be sent": async () => (await openOutbox())?.tick(),
      "Statistics cannot be written": () => Date.now() - statsWrittenAt >= WRITE_STATS_EVERY_MS && writeStats(),
    },

    async afterJob(job: Job, report: Reporter): Promise<void> {
      if (mayPublish(job)) for (const line of (await (await openOutbox())?.afterPush()) ?? []) report(notice(line));
      if (job.do !== "publish") return;
      const waiting = isOn(showsReplies) ? replies.countPending() : 0;
      if (waiting > 0) report(notice(`${waitingText(waiting)}: ${live()?.absolute("/-/admin/replies")}`));
    },

    async stop(): Promise<void> {
      await (await outbox)?.close();
      stopping.abort();
      await sync();
    },
  };

  function isOn(feature: (settings: Edition["settings"]) => unknown): boolean {
    const settings = live()?.settings;
    return Boolean(settings && feature(settings));
  }
}

export type Background = ReturnType<typeof createBackground>;
