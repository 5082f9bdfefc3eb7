import { allowedChannels, channelsOf } from "../../content/settings/features.js";
import { type Announcement, channelsIn, createAnnouncementStore } from "../../db/announcements.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { createFailingHostStore } from "../../db/failing-hosts.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import type { Edition } from "../../pages/edition.js";
import { labelOf } from "../../pages/entries/view.js";
import { DAY } from "../../support/durations.js";
import { UserError } from "../../support/errors.js";
import { openChannels } from "../channels.js";
import { MAIL_HOST } from "../sending.js";
import { createReleaser } from "./release.js";

const MAX_LISTED = 30;
const FAILURES_OF_DAYS = 7;

export function createOutboxOwner(db: Db) {
  const store = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const hosts = createFailingHostStore(db);
  const followers = createFollowerStore(db);
  const subscribers = createSubscriberStore(db);
  const descriptors = openChannels(db);
  const releaser = createReleaser(db);

  /** For example "12 followers, 340 subscribers and the hub". */
  function audienceOf(edition: Edition, announcement: Announcement): string {
    const isFirstSending = announcement.kind === "new" && !deliveries.hasBegun(announcement.id);
    const parts = [...releaser.recipientsOf(edition, announcement)].map(([channel, all]) =>
      descriptors[channel].describeAudience(all.length, isFirstSending),
    );
    return new Intl.ListFormat("en").format(parts.filter(Boolean)) || "nobody";
  }

  function describe(edition: Edition, announcement: Announcement, at: number) {
    const { id, kind, state, entry, url, dueAt, channels } = announcement;
    const counts = deliveries.countsOf(id);
    const progress = counts.waiting > 0 ? "sending" : counts.failed > 0 ? "incomplete" : "sent";
    const isOpen = state === "held" || state === "waiting";
    const found = edition.catalog.entryWithIdentity(entry);
    // A purged entry has no address.
    const path = found?.url ?? url;
    return {
      id,
      kind,
      state: state === "released" ? progress : state,
      entry: path && edition.href(path),
      title: found ? labelOf(found) : null,
      due: new Date(dueAt).toISOString(),
      channels,
      audience: isOpen && at < MAX_LISTED ? audienceOf(edition, announcement) : null,
      ...counts,
    };
  }

  function wasMissed(id: number): boolean {
    const { failed, skipped } = deliveries.countsOf(id);
    return failed + skipped > 0;
  }

  function existing(id: number): Announcement {
    const found = store.find(id);
    if (!found) throw new UserError(`there is no announcement ${id}; \`inkhook outbox\` shows them`);
    return found;
  }

  return {
    audienceOf,
    audience: () => ({ followers: followers.count(), subscribers: subscribers.count() }),
    held: () => store.open().flatMap(({ id, state }) => (state === "held" ? id : [])),
    open: store.open,
    list(edition: Edition) {
      const all = [...store.open(), ...store.latest(MAX_LISTED), ...store.underWay()];
      return [...new Map(all.map((one) => [one.id, one])).values()].map((one, at) => describe(edition, one, at));
    },
    describe: (edition: Edition, id: number) => describe(edition, existing(id), 0),
    failures: () => deliveries.failures(Date.now() - FAILURES_OF_DAYS * DAY),
    /** The announcements that have not reached everyone because of an error. */
    shortfalls: () => store.withErrors().map(({ id, url }) => ({ id, url, ...deliveries.countsOf(id) })),
    pauses: () =>
      hosts.paused(Date.now()).map(({ host, pausedUntil, error }) => ({
        host: host === MAIL_HOST ? "the SMTP server" : host,
        until: pausedUntil,
        error,
      })),

    /** An announcement that is being sent is stopped for its remaining recipients. */
    cancel: (ids: number[]) =>
      store.atomically(() => {
        for (const { id, state } of ids.map(existing)) {
          if (deliveries.skipWaiting(id) === 0 && state === "released")
            throw new UserError(`announcement ${id} has already been sent, and cannot be cancelled`);
          store.setState(id, "cancelled");
        }
      }),

    /** Sends held or waiting announcements now, and retries others for the recipients who missed them. */
    send: (ids: number[]) =>
      store.atomically(() => {
        for (const { id, state } of ids.map(existing)) {
          const isUnderWay = deliveries.makeDue(id, Date.now()) > 0;
          if (state === "held" || state === "waiting" || wasMissed(id)) store.setState(id, "waiting", Date.now());
          else if (!isUnderWay)
            throw new UserError(
              `announcement ${id} is neither held nor waiting, and nobody missed it; \`inkhook outbox announce URL\` makes a new one`,
            );
        }
        hosts.resume();
      }),

    /** Announces a skipped entry on the channels that have not carried it. It is held until the owner sends it. */
    announce: (edition: Edition, entry: CatalogEntry): Announcement =>
      store.atomically(() => {
        const announcedOn = channelsIn(store.known(entry.identity)?.channels);
        const channels = channelsOf(edition.settings).filter(
          (one) => allowedChannels(entry).includes(one) && !announcedOn.includes(one),
        );
        const earlier = store.lastAsNew(entry.identity);
        if (channels.length === 0 && earlier && wasMissed(earlier.id))
          throw new UserError(
            `this entry has already been announced; \`inkhook outbox send ${earlier.id}\` sends it to those who missed it`,
          );
        if (channels.length === 0)
          throw new UserError("this entry has already been announced on every enabled channel that it allows");
        if (store.open().some((open) => open.entry === entry.identity))
          throw new UserError("this entry is already in the outbox; see `inkhook outbox`");
        return store.add({
          entry: entry.identity,
          url: entry.url,
          kind: "new",
          state: "held",
          channels,
          dueAt: Date.now(),
        });
      }),
  };
}

export type OutboxOwner = ReturnType<typeof createOutboxOwner>;
export type DescribedAnnouncement = ReturnType<OutboxOwner["describe"]>;

/** Holds what is due or under way, as another server may have sent it. */
export function holdUnsent(db: Db, isIncluded: (announcement: Announcement) => boolean = () => true): void {
  const store = createAnnouncementStore(db);
  for (const { id } of [...store.open().filter(isIncluded), ...store.underWay()]) store.setState(id, "held");
  createDeliveryStore(db).skipWaiting(null);
}

/** For a site that replaces another, which may already have announced everything up to now. */
export function holdAfterRestore(db: Db): void {
  const store = createAnnouncementStore(db);
  store.atomically(() => {
    holdUnsent(db);
    store.setFact("restored at", Date.now());
    store.setFact("ran as replica", "false");
  });
}
