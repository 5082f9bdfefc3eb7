import { allowedChannels, type Channel, channelsOf } from "../../content/settings/features.js";
import { type Announcement, type AnnouncementStore, channelsIn } from "../../db/announcements.js";
import type { CatalogEntry, PublicFile } from "../../db/catalog.js";
import type { Edition } from "../../pages/edition.js";
import { accountOf } from "../../pages/fediverse.js";
import { DAY } from "../../support/durations.js";
import { contentOf, isTranslation, linksOf } from "./entries.js";

export const OLDEST_NEWS_DAYS = 7;
/** A push with more to announce is held, and so is one that brings in more entries than MOST_ARRIVALS, old or not. */
const MOST_AT_ONCE = 4;
const MOST_ARRIVALS = 20;
/** Mastodon never takes a deleted post back, so a deletion waits this many times as long. */
const DELETE_DELAYS = 6;

export interface ScanOptions {
  delay: number;
  /** Whether a rollback holds. What it has taken away is not deleted. */
  isRolledBack: boolean;
  now: number;
}

export interface Scanned {
  made: Announcement[];
  stopped: Announcement[];
  /** The paths of new entries that are too old to be news. */
  tooOld: string[];
  /** The paths of edited entries that could be news, and were never announced. */
  passedOver: string[];
  /** The account that followers know, if it has just changed. */
  formerAccount?: string;
}

type Wanted = Pick<Announcement, "entry" | "kind" | "url" | "channels"> & { isHeld?: boolean };

/**
 * Compares the public entries with the known ones, and makes or stops announcements. It looks at states and not at
 * pushes, so a restart, a reindex or a kill at any moment leads to the same result.
 */
export function scan(store: AnnouncementStore, edition: Edition, { delay, isRolledBack, now }: ScanOptions): Scanned {
  const files = new Map(edition.catalog.publicFiles().map((file) => [file.entry, file]));
  const [before, on] = [channelsIn(store.fact("channels")), channelsOf(edition.settings)];
  // A channel that has only just been switched on sends nothing.
  const active = on.filter((channel) => before.includes(channel));
  if (on.join() !== before.join()) store.setFact("channels", on.join());
  if (before.length === 0) store.knowFormerEntries(edition.now);

  const known = new Map(store.allKnown().map((row) => [row.entry, row]));
  const scanned: Scanned = { made: [], stopped: [], tooOld: [], passedOver: [] };
  const [account, formerAccount] = [accountOf(edition), store.fact("account")];
  if (account && account !== formerAccount) {
    store.setFact("account", account);
    scanned.formerAccount = formerAccount;
  }
  const open = new Map(store.open().map((announcement) => [announcement.entry, announcement]));
  const entryOf = (file: { entry: string }) => edition.catalog.entryWithIdentity(file.entry) as CatalogEntry;
  const timeOf = (entry: CatalogEntry) => Math.max(entry.date?.time ?? 0, entry.opensAt);
  const isOld = (entry: CatalogEntry) => timeOf(entry) < now - OLDEST_NEWS_DAYS * DAY;
  const isAllowed = (one: Announcement) =>
    files.has(one.entry) && allowedChannels(entryOf(one)).some((channel) => one.channels.includes(channel));
  const among = (channels: Channel[]) => active.filter((channel) => channels.includes(channel));

  for (const announcement of open.values()) {
    const { id, entry, kind } = announcement;
    if (kind === "delete" ? !files.has(entry) && !isRolledBack : isAllowed(announcement)) continue;
    store.setState(id, "cancelled");
    scanned.stopped.push(announcement);
    open.delete(entry);
    // Nothing went out, so it is news again if it returns.
    if (kind === "new" && !files.has(entry) && !store.known(entry)?.channels && known.delete(entry))
      store.forget(entry);
  }

  const gone = [...known.values()].filter(({ entry }) => !files.has(entry));
  const goneUrls = new Set(gone.map(({ url }) => url));
  const restoredAt = Number(store.fact("restored at") ?? 0);

  function arrived(file: PublicFile): Wanted | undefined {
    store.know(file.entry, file);
    // At a known address, it is a file that was rewritten past recognition.
    if (active.length === 0 || goneUrls.has(file.url)) return undefined;
    const entry = entryOf(file);
    const channels = among(allowedChannels(entry)).filter(
      (channel) => !isTranslation(edition, entry) || channel === "webmention" || channel === "websub",
    );
    if (channels.length > 0 && isOld(entry)) return void scanned.tooOld.push(entry.url);
    // The site that the backup was made of may have announced it since.
    const isHeld = Math.max(timeOf(entry), store.firstSeen(file.entry)) + 1000 <= restoredAt;
    return { ...file, kind: "new", channels, isHeld };
  }

  function changed(file: PublicFile): Wanted | undefined {
    const old = store.known(file.entry);
    if (active.length === 0 || !old || old.blob === file.blob) return void store.know(file.entry, file);
    const entry = entryOf(file);
    const content = contentOf(edition, entry);
    const isEdit = old.content === null ? old.url === file.url && old.blob !== "" : old.content !== content;
    store.know(file.entry, { ...file, content, ...(isEdit && { editedAt: now }) });
    if (open.has(file.entry)) return undefined;
    if (!old.channels && !isOld(entry) && among(allowedChannels(entry)).length > 0) scanned.passedOver.push(entry.url);
    const wasCancelled = !old.channels && store.lastAsNew(file.entry)?.state === "cancelled";
    if (!isEdit || wasCancelled) return undefined;
    const told = channelsIn(old.channels).filter(
      (channel) => channel === "websub" || (channel === "fediverse" && !old.deletedAt),
    );
    const hasLinks = old.links !== "" || linksOf(edition, entry).length > 0;
    const channels = among(allowedChannels(entry)).filter((channel) =>
      channel === "webmention" ? hasLinks : told.includes(channel),
    );
    return { ...file, kind: "edit", channels };
  }

  function left({ entry, url }: { entry: string; url: string }): Wanted {
    const old = store.known(entry);
    store.know(entry, { blob: "" });
    const isFederated = channelsIn(old?.channels).includes("fediverse") && !old?.deletedAt;
    const channels = active.filter((channel) =>
      channel === "fediverse" ? isFederated : channel === "webmention" && old?.links,
    );
    return { entry, url, kind: "delete", channels };
  }

  const arrivals = [...files.values()].filter(({ entry }) => !known.has(entry));
  const differs = ({ entry, url, blob }: PublicFile) =>
    known.has(entry) && (known.get(entry)?.blob !== blob || known.get(entry)?.url !== url);
  const groups = [
    arrivals.map(arrived),
    [...files.values()].filter(differs).map(changed),
    isRolledBack ? [] : gone.filter(({ blob }) => blob !== "").map(left),
  ];
  for (const group of groups) {
    const wanted = group.flatMap((one) => (one?.channels.length ? one : []));
    const isMany = wanted.length > MOST_AT_ONCE || group.length > MOST_ARRIVALS;
    for (const { entry, kind, url, channels, isHeld } of wanted) {
      const dueAt = now + delay * (kind === "delete" ? DELETE_DELAYS : 1);
      scanned.made.push(store.add({ entry, kind, url, channels, dueAt, state: isMany || isHeld ? "held" : "waiting" }));
    }
  }
  return scanned;
}
