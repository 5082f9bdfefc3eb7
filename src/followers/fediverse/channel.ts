import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { plural } from "../../support/text.js";
import { type ChannelDescriptor, hostOfUrl } from "../channel.js";
import { createReach } from "./reach.js";

export function fediverseChannel(db: Db): ChannelDescriptor {
  const reach = createReach(db);
  return {
    recipientsOf: ({ announcement }) => reach.recipientsOf(announcement),
    hostOf: hostOfUrl,
    describeAudience: (count, isFirstSending) =>
      isFirstSending ? plural(createFollowerStore(db).count(), "follower") : plural(count, "fediverse server"),
    loadSender: () => import("./sender.js"),
    hasCopies: reach.hasCopies,
    recordRelease: ({ announcement: { kind } }, now) =>
      ({ new: { announcedAt: now }, edit: {}, delete: { deletedAt: now } })[kind],
  };
}
