import { type Announcement, createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import type { Edition } from "../../pages/edition.js";
import { NO_SMTP } from "../../remote/mail.js";
import { DAY, HOUR, MINUTE } from "../../support/durations.js";
import { createOwnerNotices } from "../newsletter/notices.js";
import { createDispatcher } from "./dispatch.js";
import { createOutboxOwner, holdAfterRestore, holdUnsent } from "./owner.js";
import { describeScan, heldText } from "./push-text.js";
import { createReleaser, MAIL_HOST } from "./release.js";
import { createReplicaCheck } from "./replica.js";
import { scan } from "./scan.js";
import { createSenders, type SenderParts } from "./senders.js";

const HOST_PACE_MS = 200;
const KEPT_FOR = 30 * DAY;
const REPLICA = "Another server answers at this site's address, so this one sends nothing, and holds what is new.";

export interface OutboxParts extends SenderParts {
  withLive<T>(work: (edition: Edition) => T): T;
  isRolledBack(): boolean;
  delay: number;
  siteMark: string;
  log: { info(message: string): void; warn(message: string): void };
}

/** The running outbox: it notices what is new, waits, and sends. */
export function createOutbox(parts: OutboxParts) {
  const { db, client, mail, withLive, delay, log } = parts;
  const [store, deliveries, subscribers] = [
    createAnnouncementStore(db),
    createDeliveryStore(db),
    createSubscriberStore(db),
  ];
  const [owner, releaser, notifyOwner] = [createOutboxOwner(db), createReleaser(db), createOwnerNotices(db)];
  const senders = createSenders(parts, withLive);
  const isReplica = createReplicaCheck(store, client, parts.siteMark);
  const dispatcher = createDispatcher({
    store: deliveries,
    send: senders.send,
    paceOf: (host) => (host === MAIL_HOST ? 1000 / mail.perSecond : HOST_PACE_MS),
    warn: (message) => log.warn(message),
  });
  if (store.fact("ran as replica") === "true") holdAfterRestore(db);
  let [scanned, tidiedAt]: [Edition | undefined, number] = [undefined, 0];
  /** A chore may notice a publish before its push asks. */
  let unsaid: { line: string; at: number }[] = [];

  function look(edition: Edition): void {
    if (edition === scanned) return;
    const now = Date.now();
    const found = store.atomically(() => scan(store, edition, { delay, now, isRolledBack: parts.isRolledBack() }));
    scanned = edition;
    const lines = describeScan(owner, edition, found, now);
    if (store.fact("is replica") !== "true") for (const line of lines) log.info(line);
    unsaid = [...unsaid.filter(({ at }) => now - at < MINUTE), ...lines.map((line) => ({ line, at: now }))];
  }

  const isDue = ({ state, dueAt }: Announcement) => state === "waiting" && dueAt <= Date.now();
  const due = () => store.open().filter(isDue);

  function tidy(): void {
    tidiedAt = Date.now();
    store.removeOlder(tidiedAt - KEPT_FOR);
    deliveries.removeOlder(tidiedAt - KEPT_FOR);
    subscribers.forgetAsks(tidiedAt - KEPT_FOR);
  }

  return {
    async tick(): Promise<void> {
      withLive(look);
      if (mail.url) withLive(notifyOwner);
      if (Date.now() - tidiedAt > HOUR) store.atomically(tidy);
      if (due().length === 0 && deliveries.dueHosts(Date.now()).length === 0) return;
      const mustNotSend = await isReplica(withLive((edition) => edition));
      withLive((edition) => {
        look(edition);
        store.atomically(() => {
          if (mustNotSend) return holdUnsent(db, isDue);
          for (const one of due()) releaser.release(edition, one, Date.now());
        });
      });
      if (mustNotSend) log.warn(REPLICA);
      else dispatcher.tick();
    },

    /** The lines that end a push. */
    async afterPush(): Promise<string[]> {
      // The other server may have gone since it was last asked.
      const mustNotSend =
        store.fact("is replica") === "true" &&
        (await isReplica(
          withLive((edition) => edition),
          0,
        ));
      return withLive((edition) => {
        look(edition);
        const lines = unsaid.splice(0).flatMap(({ line, at }) => (Date.now() - at < MINUTE ? line : []));
        if (mustNotSend) return [REPLICA];
        const { newsletter, replies } = edition.settings;
        const held = owner.held().length;
        return [
          ...lines,
          ...(held > 0 ? [heldText(held)] : []),
          ...((newsletter || replies?.notify) && !mail.url ? [`No mail can be sent: ${NO_SMTP}.`] : []),
        ];
      });
    },

    close: () => dispatcher.close().then(senders.close),
  };
}
