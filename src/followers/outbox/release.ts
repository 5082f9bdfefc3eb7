import { allowedChannels, type Channel, channelsOf } from "../../content/settings/features.js";
import { type Announcement, channelsIn, createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import type { Edition } from "../../pages/edition.js";
import { contentOf, feedsOf, linksOf } from "./entries.js";

/** All mail goes to the one SMTP server. */
export const MAIL_HOST = "smtp";

/** Turns announcements into deliveries, for whoever follows at that moment. */
export function createReleaser(db: Db) {
  const [store, deliveries] = [createAnnouncementStore(db), createDeliveryStore(db)];
  const [followers, subscribers] = [createFollowerStore(db), createSubscriberStore(db)];

  const hasBegun = ({ id }: Announcement) => deliveries.countsOf(id).length > 0;

  /** For the entry as it is now, which may have opted out meanwhile. */
  function recipientsOf(edition: Edition, announcement: Announcement): Map<Channel, string[]> {
    const { entry: id, channels } = announcement;
    const entry = edition.catalog.entryWithIdentity(id);
    const earlierLinks = () => store.known(id)?.links.split("\n").filter(Boolean) ?? [];
    const find: Record<Channel, () => string[]> = {
      fediverse: followers.inboxes,
      newsletter: subscribers.addresses,
      // Webmention, section 3.1.4: a page whose link was taken out is told too.
      webmention: () => [...new Set([...(entry ? linksOf(edition, entry) : []), ...earlierLinks()])],
      websub: () => (entry ? feedsOf(edition, entry) : []),
    };
    const allowed = channelsOf(edition.settings).filter(
      (channel) => !entry || allowedChannels(entry).includes(channel),
    );
    const left = (channel: Channel) => {
      if (!hasBegun(announcement)) return find[channel]();
      const missed = new Set(deliveries.missed(announcement.id, channel));
      return find[channel]().filter((recipient) => missed.has(recipient));
    };
    return new Map(channels.filter((channel) => allowed.includes(channel)).map((channel) => [channel, left(channel)]));
  }

  function release(edition: Edition, announcement: Announcement, now: number): void {
    const { id, entry: identity, kind } = announcement;
    const [recipients, isAgain] = [recipientsOf(edition, announcement), hasBegun(announcement)];
    deliveries.removeMissed(id);
    const hostOf = (channel: Channel, recipient: string) =>
      channel === "newsletter"
        ? MAIL_HOST
        : new URL(channel === "websub" ? (edition.settings.feed.hub ?? "") : recipient).host;
    for (const [channel, all] of recipients)
      for (const recipient of all)
        deliveries.add({ announcement: id, channel, recipient, host: hostOf(channel, recipient) }, now);
    store.setState(id, recipients.size > 0 ? "released" : "cancelled", now);
    if (isAgain) return;

    const entry = edition.catalog.entryWithIdentity(identity);
    const told = new Set([...channelsIn(store.known(identity)?.channels), ...recipients.keys()]);
    store.know(identity, {
      ...(kind === "new" &&
        entry && { channels: [...told].join(), content: contentOf(edition, entry), editedAt: null }),
      ...(kind === "new" && recipients.has("fediverse") && { announcedAt: now }),
      ...(kind === "delete" && recipients.has("fediverse") && { deletedAt: now }),
      ...(recipients.has("webmention") && { links: entry ? linksOf(edition, entry).join("\n") : "" }),
    });
  }

  return { recipientsOf, release };
}
