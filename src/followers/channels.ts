import type { Channel } from "../content/announce.js";
import type { Db } from "../db/open.js";
import type { ChannelDescriptor } from "./channel.js";
import { fediverseChannel } from "./fediverse/channel.js";
import { newsletterChannel } from "./newsletter/channel.js";
import { webmentionChannel } from "./webmention/channel.js";
import { websubChannel } from "./websub/channel.js";

export const openChannels = (db: Db): Record<Channel, ChannelDescriptor> => ({
  fediverse: fediverseChannel(db),
  newsletter: newsletterChannel(db),
  webmention: webmentionChannel(db),
  websub: websubChannel(db),
});
