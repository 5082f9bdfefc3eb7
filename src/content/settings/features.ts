import { CHANNELS, type Channel, channelsOf, readAnnounce } from "../announce.js";
import type { Entry } from "../entry.js";
import type { Settings } from "./schema.js";

export const showsReplies = ({ replies, fediverse }: Settings): boolean =>
  Boolean(replies?.comments || replies?.webmention || fediverse);

export const hasStats = ({ stats }: Settings): boolean => Boolean(stats?.enabled);

export const hasAdmin = (settings: Settings): boolean =>
  showsReplies(settings) || hasStats(settings) || hasOutbox(settings);

export { CHANNELS, type Channel, channelsOf };

export const hasOutbox = (settings: Settings): boolean =>
  channelsOf(settings).length > 0 || Boolean(settings.replies?.notify);

export function allowedChannels({ meta, kind, unlisted }: Entry): Channel[] {
  if (unlisted || (kind !== "post" && kind !== "episode")) return [];
  return readAnnounce(meta.announce).channels;
}
