import { allowedChannels, type Channel, channelsOf } from "../../content/settings/features.js";
import { type Announcement, channelsIn, createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import type { Db } from "../../db/open.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import type { Edition } from "../../pages/edition.js";
import { feedsWith } from "../../pages/feeds/feed.js";
import { createReach } from "../fediverse/reach.js";
import { contentOf, linksOf } from "./entries.js";
import { MAIL_HOST } from "./retries.js";

/** Turns announcements into deliveries, for whoever follows at that moment. */
export function createReleaser(db: Db) {
  const store = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const subscribers = createSubscriberStore(db);
  const reach = createReach(db);

  /** For the entry as it is now, which may have opted out meanwhile. */
  function recipientsOf(edition: Edition, announcement: Announcement): Map<Channel, string[]> {
    const { entry: id, channels } = announcement;
    const entry = announcement.kind === "delete" ? undefined : edition.catalog.entryWithIdentity(id);
    const earlierLinks = () => store.known(id)?.links.split("\n").filter(Boolean) ?? [];
    const find: Record<Channel, () => string[]> = {
      fediverse: () => reach.recipientsOf(announcement),
      newsletter: subscribers.addresses,
      // Webmention, section 3.1.4: a page whose link was taken out is told too.
      webmention: () => [...new Set([...(entry ? linksOf(edition, entry) : []), ...earlierLinks()])],
      websub: () => (entry ? feedsWith(edition, entry).map(edition.absolute) : []),
    };
    const allowed = channelsOf(edition.settings).filter(
      (channel) => !entry || allowedChannels(entry).includes(channel),
    );
    const remaining = (channel: Channel) => {
      if (!deliveries.hasBegun(announcement.id)) return find[channel]();
      const missed = deliveries.missed(announcement.id, channel);
      // A page whose link was taken out is no longer among the entry's links.
      if (channel === "webmention") return missed;
      const current = new Set(find[channel]());
      return missed.filter((recipient) => current.has(recipient));
    };
    return new Map(channels.filter((one) => allowed.includes(one)).map((channel) => [channel, remaining(channel)]));
  }

  function release(edition: Edition, announcement: Announcement, now: number): void {
    const { id, entry: identity, kind } = announcement;
    const recipients = recipientsOf(edition, announcement);
    const isAgain = deliveries.hasBegun(id);
    const hostOf = (channel: Channel, recipient: string) =>
      channel === "newsletter"
        ? MAIL_HOST
        : new URL(channel === "websub" ? (edition.settings.feed.hub ?? "") : recipient).host;
    for (const [channel, all] of recipients) {
      // Without a row left, it would look as if it had never begun, and could go to everyone again.
      if (all.length > 0) deliveries.removeMissed(id, channel);
      for (const recipient of all)
        deliveries.add({ announcement: id, channel, recipient, host: hostOf(channel, recipient) }, now);
    }
    store.setState(id, recipients.size > 0 || isAgain ? "released" : "cancelled", now);
    if (isAgain) return;

    const entry = edition.catalog.entryWithIdentity(identity);
    const told = new Set([...channelsIn(store.known(identity)?.channels), ...recipients.keys()]);
    store.know(identity, {
      ...(kind === "new" && entry && { channels: [...told].join(), content: contentOf(edition, entry) }),
      // A server that already has a copy accepts an edit only if it has a date.
      ...(kind === "new" && !reach.hasCopies(identity) && { editedAt: null }),
      ...(kind === "new" && recipients.has("fediverse") && { announcedAt: now }),
      ...(kind === "delete" && recipients.has("fediverse") && { deletedAt: now }),
      ...(recipients.has("webmention") && { links: entry ? linksOf(edition, entry).join("\n") : "" }),
    });
  }

  return { recipientsOf, release };
}
