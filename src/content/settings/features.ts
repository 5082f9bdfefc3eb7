import { CHANNELS, type Channel, channelsOf, readAnnounce } from "../announce.js";
import type { Entry } from "../entry.js";
import type { Settings } from "./schema.js";

export const showsReplies = ({ replies, fediverse }: Settings): boolean =>
  Boolean(replies?.comments || replies?.webmention || fediverse);

export const hasStats = ({ stats }: Settings): boolean => Boolean(stats?.enabled);

export const hasEditor = ({ editor }: Settings): boolean => Boolean(editor?.enabled);

export const hasAdmin = (settings: Settings): boolean =>
  hasEditor(settings) || showsReplies(settings) || hasStats(settings) || hasOutbox(settings);

export { CHANNELS, type Channel, channelsOf };

export const hasOutbox = (settings: Settings): boolean =>
  channelsOf(settings).length > 0 || Boolean(settings.replies?.notify);

export function allowedChannels({ meta, kind, unlisted, isOnHome }: Entry): Channel[] {
  if (unlisted || (kind !== "post" && kind !== "episode")) return [];
  // A section that stays out of the main feed would flood the subscribers' mail just as well.
  const isMailed = isOnHome !== false || meta.announce !== undefined;
  return readAnnounce(meta.announce).channels.filter((channel) => isMailed || channel !== "newsletter");
}
