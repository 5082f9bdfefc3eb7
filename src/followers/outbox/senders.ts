import { allowedChannels, type Channel, channelsOf } from "../../content/settings/features.js";
import { createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore, type Delivery } from "../../db/deliveries.js";
import type { Edition } from "../../pages/edition.js";
import { openChannels } from "../channels.js";
import type { Outcome, Sender, SenderParts } from "../sending.js";

/**
 * Sends a delivery with its channel's sender, which is loaded on first use. `withScanned` runs work on the live site
 * after a scan, which stops the deliveries of entries that are no longer public.
 */
export function createSenders(parts: SenderParts, withScanned: <T>(work: (edition: Edition) => T) => T) {
  const announcements = createAnnouncementStore(parts.db);
  const deliveries = createDeliveryStore(parts.db);
  const descriptors = openChannels(parts.db);
  const loaded = new Map<Channel, Sender>();

  async function sendFrom(edition: Edition, delivery: Delivery, send: Sender): Promise<Outcome> {
    const { id, channel } = delivery;
    if (deliveries.find(id)?.state !== "waiting") return { is: "skipped" };
    const announcement = announcements.find(delivery.announcement ?? 0);
    if (!announcement) return send({ delivery, edition });
    if (!channelsOf(edition.settings).includes(channel))
      return { is: "failed", error: `the ${channel} channel was switched off` };
    if (announcement.kind === "delete") return send({ delivery, announcement, edition });
    const entry = edition.catalog.entryWithIdentity(announcement.entry);
    const isAllowed = entry && allowedChannels(entry).includes(channel);
    return isAllowed ? send({ delivery, announcement, entry, edition }) : { is: "skipped" };
  }

  return async (delivery: Delivery): Promise<Outcome> => {
    const { channel } = delivery;
    const send = loaded.get(channel) ?? (await (await descriptors[channel].loadSender()).createSender(parts));
    loaded.set(channel, send);
    // The promise is wrapped, because a database transaction may not return one.
    return withScanned((edition) => ({ outcome: sendFrom(edition, delivery, send) })).outcome;
  };
}
