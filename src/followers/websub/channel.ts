import { channelsIn } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import type { Db } from "../../db/open.js";
import { feedsWith } from "../../pages/feeds/feed.js";
import { editionAt, oldAddresses } from "../../pages/old-addresses.js";
import { type ChannelDescriptor, hostOfUrl } from "../channel.js";

/** Its recipients are the URLs of the feeds that changed, and each is sent to the hub. */
export const websubChannel = (db: Db): ChannelDescriptor => ({
  recipientsOf({ edition, entry }) {
    const paths = entry ? feedsWith(edition, entry) : [];
    // A subscription from before a move is to the feed's old URL.
    const sites = [edition, ...oldAddresses(edition).map((address) => editionAt(edition, address))];
    return sites.flatMap(({ absolute }) => paths.map(absolute));
  },
  hostOf: (_, { feed }) => hostOfUrl(feed.hub ?? ""),
  describeAudience: (count) => (count > 0 ? "the hub" : ""),
  loadSender: () => import("./sender.js"),
  carriesTranslations: true,
  carriesEdit: ({ channels }) => channelsIn(channels).includes("websub"),
  // A feed's URL may contain a purged tag. Feed readers poll anyway.
  purge() {
    const deliveries = createDeliveryStore(db);
    for (const { id } of deliveries.onChannel("websub")) deliveries.remove(id);
  },
});
