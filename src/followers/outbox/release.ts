import { allowedChannels, type Channel, channelsOf } from "../../content/settings/features.js";
import { type Announcement, channelsIn, createAnnouncementStore, type KnownEntry } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";
import { openChannels } from "../channels.js";
import { contentOf } from "./entries.js";

export function createReleaser(db: Db) {
  const store = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const descriptors = openChannels(db);
  const entryOf = ({ catalog }: Edition, { kind, entry }: Announcement) =>
    kind === "delete" ? undefined : catalog.entryWithIdentity(entry);

  /** Uses the entry's current state, because it may have opted out in the meantime. */
  function recipientsOf(edition: Edition, announcement: Announcement): Map<Channel, string[]> {
    const { id, channels } = announcement;
    const entry = entryOf(edition, announcement);
    const allowed = channelsOf(edition.settings).filter(
      (channel) => !entry || allowedChannels(entry).includes(channel),
    );
    const remaining = (channel: Channel) => {
      const find = () => descriptors[channel].recipientsOf({ edition, announcement, entry });
      if (!deliveries.hasBegun(id)) return find();
      const missed = deliveries.missed(id, channel);
      if (descriptors[channel].retriesFormerRecipients) return missed;
      const current = new Set(find());
      return missed.filter((recipient) => current.has(recipient));
    };
    return new Map(channels.filter((one) => allowed.includes(one)).map((channel) => [channel, remaining(channel)]));
  }

  function release(edition: Edition, announcement: Announcement, now: number): void {
    const { id, entry: identity, kind } = announcement;
    const recipients = recipientsOf(edition, announcement);
    const isAgain = deliveries.hasBegun(id);
    for (const [channel, all] of recipients) {
      // If no row were left, the announcement would look unsent and could go to everyone again.
      if (all.length > 0) deliveries.removeMissed(id, channel);
      for (const recipient of all)
        deliveries.add(
          { announcement: id, channel, recipient, host: descriptors[channel].hostOf(recipient, edition.settings) },
          now,
        );
    }
    store.setState(id, recipients.size > 0 || isAgain ? "released" : "cancelled", now);
    if (isAgain) return;

    const entry = entryOf(edition, announcement);
    const announcedOn = new Set([...channelsIn(store.known(identity)?.channels), ...recipients.keys()]);
    const hasCopies = Object.values(descriptors).some((channel) => channel.hasCopies?.(identity));
    const facts: Partial<KnownEntry> = {
      ...(kind === "new" && entry && { channels: [...announcedOn].join(), content: contentOf(edition, entry) }),
      // A server that already has a copy accepts an edit only if it has a date.
      ...(kind === "new" && !hasCopies && { editedAt: null }),
    };
    for (const channel of recipients.keys())
      Object.assign(facts, descriptors[channel].recordRelease?.({ edition, announcement, entry }, now));
    store.know(identity, facts);
  }

  return { recipientsOf, release };
}
