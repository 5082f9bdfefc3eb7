import { allowedChannels, type Channel, channelsOf } from "../../content/settings/features.js";
import { type Announcement, createAnnouncementStore } from "../../db/announcements.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Delivery } from "../../db/deliveries.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";
import type { Client } from "../../remote/client.js";
import type { MailOptions } from "../../remote/mail.js";
import type { Outcome } from "./dispatch.js";

/** One delivery, with the site as it is now. `entry` is unset for a deletion, and both for a message of its own. */
export interface Parcel {
  delivery: Delivery;
  announcement?: Announcement;
  entry?: CatalogEntry;
  edition: Edition;
}

/** It reads the edition before it first waits, as a publish may replace that. */
export interface Sender {
  send(parcel: Parcel): Promise<Outcome>;
  close?(): void;
}

export interface SenderParts {
  db: Db;
  client: Client;
  mail: MailOptions;
}

const LOADERS: Record<Channel, () => Promise<{ createSender(parts: SenderParts): Sender }>> = {
  fediverse: () => import("../fediverse/sender.js"),
  newsletter: () => import("../newsletter/sender.js"),
  webmention: () => import("../webmention.js"),
  websub: () => import("../websub.js"),
};

/** Each channel's sender, loaded by its first delivery. `withLive` runs work against the live site. */
export function createSenders(parts: SenderParts, withLive: <T>(work: (edition: Edition) => T) => T) {
  const store = createAnnouncementStore(parts.db);
  const loaded = new Map<Channel, Promise<Sender>>();

  function isStillWanted({ announcement, entry, edition, delivery: { channel } }: Parcel): boolean {
    if (!announcement) return true;
    if (!channelsOf(edition.settings).includes(channel)) return false;
    return announcement.kind === "delete" ? !entry : Boolean(entry && allowedChannels(entry).includes(channel));
  }

  return {
    async send(delivery: Delivery): Promise<Outcome> {
      const { channel } = delivery;
      if (!loaded.has(channel))
        loaded.set(
          channel,
          LOADERS[channel]().then(({ createSender }) => createSender(parts)),
        );
      const sender = await (loaded.get(channel) as Promise<Sender>);
      const { outcome } = withLive((edition) => {
        const announcement = store.find(delivery.announcement ?? 0);
        const entry = announcement && edition.catalog.entryWithIdentity(announcement.entry);
        const parcel = { delivery, announcement, entry, edition };
        return { outcome: isStillWanted(parcel) ? sender.send(parcel) : ({ is: "skipped" } as const) };
      });
      return outcome;
    },
    async close(): Promise<void> {
      for (const sender of await Promise.allSettled(loaded.values()))
        if (sender.status === "fulfilled") sender.value.close?.();
    },
  };
}
