import { allowedChannels, type Channel, channelsOf } from "../../content/settings/features.js";
import { type Announcement, channelsIn, createAnnouncementStore } from "../../db/announcements.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import type { Edition } from "../../pages/edition.js";
import { DAY } from "../../support/durations.js";
import { UserError } from "../../support/errors.js";
import { plural } from "../../support/text.js";
import { createReleaser } from "./release.js";

const MOST_LISTED = 30;
const FAILURES_OF_DAYS = 7;

/** What the owner sees of the outbox and does with it, on the command line and in `/-/admin`. */
export function createOutboxOwner(db: Db) {
  const [store, deliveries, releaser] = [createAnnouncementStore(db), createDeliveryStore(db), createReleaser(db)];
  const [followers, subscribers] = [createFollowerStore(db), createSubscriberStore(db)];

  /** For example "12 followers, 340 subscribers and the hub". */
  function audienceOf(edition: Edition, announcement: Announcement): string {
    const names: Record<Channel, (count: number) => string> = {
      fediverse: () => plural(followers.count(), "follower"),
      newsletter: (count) => plural(count, "subscriber"),
      webmention: (count) => (count > 0 ? plural(count, "linked page") : ""),
      websub: () => "the hub",
    };
    const parts = [...releaser.recipientsOf(edition, announcement)].map(([channel, all]) => names[channel](all.length));
    return new Intl.ListFormat("en").format(parts.filter(Boolean)) || "nobody";
  }

  function describe(edition: Edition, announcement: Announcement, at: number) {
    const { id, kind, state, entry, url, dueAt } = announcement;
    const rows = deliveries.countsOf(id);
    const count = (wanted: string) => rows.reduce((sum, row) => sum + (row.state === wanted ? row.count : 0), 0);
    const isOpen = state === "held" || state === "waiting";
    return {
      ...{ id, kind, state: state !== "released" ? state : count("waiting") > 0 ? "sending" : "sent" },
      entry: edition.href(edition.catalog.entryWithIdentity(entry)?.url ?? url),
      due: new Date(dueAt).toISOString(),
      channels: announcement.channels,
      audience: isOpen && at < MOST_LISTED ? audienceOf(edition, announcement) : null,
      ...{ waiting: count("waiting"), sent: count("sent"), failed: count("failed"), skipped: count("skipped") },
    };
  }

  const wasMissed = (id: number) =>
    deliveries.countsOf(id).some(({ state }) => state === "failed" || state === "skipped");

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
    list: (edition: Edition) =>
      [...store.open(), ...store.latest(MOST_LISTED)].map((one, at) => describe(edition, one, at)),
    failures: () => deliveries.failures(Date.now() - FAILURES_OF_DAYS * DAY),

    /** One that has begun is stopped for those who have not had it. */
    cancel: (ids: number[]) =>
      store.atomically(() => {
        for (const { id, state } of ids.map(existing)) {
          if (state === "released" && deliveries.skipWaiting(id) === 0)
            throw new UserError(`announcement ${id} has gone out, and cannot be taken back`);
          store.setState(id, "cancelled");
        }
      }),

    /** Lets held or waiting ones go now, and others go to those who missed them. */
    send: (ids: number[]) =>
      store.atomically(() => {
        for (const { id, state } of ids.map(existing)) {
          if (state !== "held" && state !== "waiting" && !wasMissed(id))
            throw new UserError(
              `announcement ${id} is neither held nor waiting, and nobody missed it; \`inkhook outbox announce URL\` makes a new one`,
            );
          store.setState(id, "waiting", Date.now());
        }
      }),

    /** For an entry that was passed over, on the channels that have not had it. It is held, so that the owner sees it first. */
    announce: (edition: Edition, entry: CatalogEntry): Announcement =>
      store.atomically(() => {
        const told = channelsIn(store.known(entry.identity)?.channels);
        const channels = channelsOf(edition.settings).filter(
          (one) => allowedChannels(entry).includes(one) && !told.includes(one),
        );
        const earlier = store.lastAsNew(entry.identity);
        if (channels.length === 0 && earlier && wasMissed(earlier.id))
          throw new UserError(
            `it has been announced; \`inkhook outbox send ${earlier.id}\` sends it to those who missed it`,
          );
        if (channels.length === 0)
          throw new UserError("it has been announced on every channel that is on and that it allows");
        if (store.open().some((open) => open.entry === entry.identity))
          throw new UserError("it is in the outbox already; see `inkhook outbox`");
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

/** Holds what is due or under way, as another server may have sent it. */
export function holdUnsent(db: Db, isMeant: (announcement: Announcement) => boolean = () => true): void {
  const store = createAnnouncementStore(db);
  for (const { id } of [...store.open().filter(isMeant), ...store.underWay()]) store.setState(id, "held");
  createDeliveryStore(db).skipWaiting(null);
}

/** For a site that takes over from another, which may have announced all that is older than this moment. */
export function holdAfterRestore(db: Db): void {
  const store = createAnnouncementStore(db);
  store.atomically(() => {
    holdUnsent(db);
    store.setFact("restored at", Date.now());
    store.setFact("ran as replica", "false");
  });
}
