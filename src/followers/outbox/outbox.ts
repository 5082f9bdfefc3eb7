import { type Announcement, createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { createFailingHostStore } from "../../db/failing-hosts.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import type { Edition } from "../../pages/edition.js";
import { NO_SMTP } from "../../remote/mail.js";
import { DAY, HOUR, MINUTE } from "../../support/durations.js";
import { createOwnerNotices } from "../newsletter/notices.js";
import { MAIL_HOST, type SenderParts } from "../sending.js";
import { createDispatcher } from "./dispatch.js";
import { createOutboxOwner, holdAfterRestore, holdUnsent } from "./owner.js";
import { describeScan, heldText } from "./push-text.js";
import { createReleaser } from "./release.js";
import { createReplicaCheck } from "./replica.js";
import { MAX_WAIT } from "./retries.js";
import { createScanner, DELETE_DELAYS } from "./scan.js";
import { createSenders } from "./senders.js";

const HOST_INTERVAL_MS = 200;
const KEPT_FOR = 30 * DAY;
const REPLICA =
  "Another server answers at this site's address, so this one sends nothing, and holds new announcements.";

export interface OutboxParts extends SenderParts {
  withLive<T>(work: (edition: Edition) => T): T;
  isRolledBack(): boolean;
  delay: number;
  mailsPerSecond: number;
  siteMark: string;
  log: { info(message: string): void; warn(message: string): void };
}

export function createOutbox(parts: OutboxParts) {
  const { db, client, mailer, withLive, delay, log } = parts;
  const store = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const hosts = createFailingHostStore(db);
  const subscribers = createSubscriberStore(db);
  const owner = createOutboxOwner(db);
  const releaser = createReleaser(db);
  const scan = createScanner(db);
  const notifyOwner = createOwnerNotices(db);
  const isReplica = createReplicaCheck(store, client, parts.siteMark);
  const dispatcher = createDispatcher({
    db,
    send: createSenders(parts, withScanned),
    intervalOf: (host) => (host === MAIL_HOST ? 1000 / parts.mailsPerSecond : HOST_INTERVAL_MS),
    warn: (message) => log.warn(message),
  });
  if (store.fact("ran as replica") === "true") holdAfterRestore(db);
  // The owner may have restarted the server to correct its settings.
  hosts.resume();

  let scanned: Edition | undefined;
  let tidiedAt = 0;
  /** A timer may scan a publish before its push asks for the result. */
  let unreported: { line: string; at: number }[] = [];

  function withScanned<T>(work: (edition: Edition) => T): T {
    return withLive((edition) => {
      if (edition !== scanned) {
        const now = Date.now();
        const found = store.atomically(() => scan(edition, { delay, now, isRolledBack: parts.isRolledBack() }));
        scanned = edition;
        const lines = describeScan(owner, edition, found, now);
        if (store.fact("is replica") !== "true") for (const line of lines) log.info(line);
        unreported = [...unreported.filter(({ at }) => now - at < MINUTE), ...lines.map((line) => ({ line, at: now }))];
      }
      return work(edition);
    });
  }

  const isDue = ({ state, dueAt }: Announcement) => state === "waiting" && dueAt <= Date.now();
  const due = () => store.open().filter(isDue);

  function tidy(now: number): void {
    tidiedAt = now;
    store.removeOlder(now - KEPT_FOR);
    deliveries.removeOlder(now - KEPT_FOR);
    hosts.removeIdle();
    subscribers.forgetAsks(now - KEPT_FOR, now);
    // A later time can only have been set while the clock was wrong.
    const horizon = now + MAX_WAIT + delay * DELETE_DELAYS;
    deliveries.makeDue(null, now, horizon);
    hosts.resume(horizon);
    for (const { id, state, dueAt } of store.open()) if (dueAt > horizon) store.setState(id, state, now + delay);
  }

  return {
    async tick(): Promise<void> {
      const edition = withScanned((live) => live);
      if (mailer) notifyOwner(edition);
      if (Math.abs(Date.now() - tidiedAt) > HOUR) store.atomically(() => tidy(Date.now()));
      if (due().length === 0 && deliveries.dueHosts(Date.now()).length === 0) return;
      const mustNotSend = await isReplica(edition);
      withScanned((live) =>
        store.atomically(() => {
          if (mustNotSend) return holdUnsent(db, isDue);
          for (const one of due()) releaser.release(live, one, Date.now());
        }),
      );
      if (mustNotSend) log.warn(REPLICA);
      else dispatcher.tick();
    },

    async afterPush(): Promise<string[]> {
      const edition = withLive((live) => live);
      // The other server may have stopped since the last check.
      const mustNotSend = store.fact("is replica") === "true" && (await isReplica(edition, 0));
      return withScanned(({ settings: { newsletter, replies } }) => {
        const lines = unreported.splice(0).flatMap(({ line, at }) => (Date.now() - at < MINUTE ? line : []));
        if (mustNotSend) return [REPLICA];
        const held = owner.held().length;
        return [
          ...lines,
          ...(held > 0 ? [heldText(held)] : []),
          ...((newsletter || replies?.notify) && !mailer ? [`No mail can be sent: ${NO_SMTP}.`] : []),
        ];
      });
    },

    close: () => dispatcher.close().then(() => mailer?.close()),
  };
}
