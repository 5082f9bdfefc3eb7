import type { Db } from "../../db/open.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import { plural } from "../../support/text.js";
import type { ChannelDescriptor } from "../channel.js";
import { MAIL_HOST } from "../sending.js";

export const newsletterChannel = (db: Db): ChannelDescriptor => ({
  recipientsOf: () => createSubscriberStore(db).addresses(),
  hostOf: () => MAIL_HOST,
  describeAudience: (count) => plural(count, "subscriber"),
  loadSender: () => import("./sender.js"),
});
