import type { Entry } from "../content/entry.js";
import type { Settings } from "../content/settings/schema.js";
import type { Identity } from "../db/record-tables.js";
import { conventionsOf } from "../engines/conventions.js";

/** Recorded for an entry that has Inkhook's id, though an engine offers one. */
export const NO_FEED_IDS = "{}";

/** Matches an id that was made while the site had no address. It is replaced once the site has one. */
const LACKS_SITE = /^(?:\/|tag:None,)/;

/** The entry with these ids: its main one under "", and any other under its feed's address. */
function withIds(entry: Entry, ids: Record<string, string>): Entry {
  const listings = entry.listings?.map(({ id: _, ...listing }) => ({
    ...listing,
    ...(ids[listing.url] && { id: ids[listing.url] }),
  }));
  return { ...entry, guid: entry.guid ?? ids[""] ?? null, ...(listings && { listings }) };
}

export const withoutFeedIds = (entry: Entry): Entry => withIds({ ...entry, guid: null }, {});

/**
 * Other engines derive an id from the address, so it would change with the address. Inkhook records the first and keeps it.
 * An entry that was public under Inkhook's own id keeps that, unless the author has since named the engine.
 */
export function withFeedIds(
  entry: Entry,
  engineId: string | undefined,
  { feedIds, firstUrl }: Identity,
  settings: Settings,
) {
  const recorded: Record<string, string> | null = JSON.parse(feedIds ?? "null");
  const isKept = recorded
    ? !LACKS_SITE.test(recorded[""] ?? "") || LACKS_SITE.test(engineId ?? "/")
    : firstUrl !== null && settings.engine === undefined;
  if (entry.guid !== null || !conventionsOf(settings).keepsFeedIds)
    return { entry: withIds(entry, {}), feedIds, hasNewIds: false };
  if (isKept || engineId === undefined) return { entry: withIds(entry, recorded ?? {}), feedIds, hasNewIds: false };
  const others = (entry.listings ?? []).flatMap(({ url, id }) => (id && id !== engineId ? [[url, id]] : []));
  const ids = { "": engineId, ...Object.fromEntries(others) };
  return { entry: withIds(entry, ids), feedIds: JSON.stringify(ids), hasNewIds: true };
}
