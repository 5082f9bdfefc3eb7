import { allowedChannels, CHANNELS, type Channel, channelsOf } from "../../content/settings/features.js";
import { type Announcement, channelsIn, createAnnouncementStore } from "../../db/announcements.js";
import type { CatalogEntry, PublicFile } from "../../db/catalog.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { purgedName } from "../../db/erase.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";
import { DAY } from "../../support/durations.js";
import { openChannels } from "../channels.js";
import { createProfileWatch, type ProfileChange } from "../fediverse/profile.js";
import { contentOf, isTranslation } from "./entries.js";
import { createInterruptions, type Stopped } from "./interruptions.js";

export const MAX_ANNOUNCED_AGE_DAYS = 7;
/** A push is held if it has more announcements than this, or adds more than MAX_ARRIVALS entries of any age. */
const MAX_AT_ONCE = 4;
const MAX_ARRIVALS = 20;
/** Mastodon never accepts a deleted post again, so a deletion waits this many times longer. */
export const DELETE_DELAYS = 6;

export interface ScanOptions {
  delay: number;
  /** Whether a rollback is live. An entry that is missing only because of it is not deleted. */
  isRolledBack: boolean;
  now: number;
}

export interface Scanned extends ProfileChange {
  /** The new announcements, and the interrupted ones that continue. */
  made: Announcement[];
  stopped: Stopped[];
  tooOld: string[];
  /** The paths of recent entries that were edited but never announced. */
  unannounced: string[];
}

type Wanted = Pick<Announcement, "entry" | "kind" | "url" | "channels"> & { isHeld?: boolean };

/**
 * Compares the public entries with the known ones, and makes or stops announcements. It looks at states and not at
 * pushes, so a restart, a reindex or a kill at any moment leads to the same result.
 */
export function createScanner(db: Db) {
  const store = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const descriptors = openChannels(db);
  const channelsWithCopies = (entry: string) => CHANNELS.filter((channel) => descriptors[channel].hasCopies?.(entry));
  const findInterruptions = createInterruptions(db);
  const watchProfile = createProfileWatch(db);

  return (edition: Edition, { delay, isRolledBack, now }: ScanOptions): Scanned => {
    const files = new Map(edition.catalog.publicFiles().map((file) => [file.entry, file]));
    const before = channelsIn(store.fact("channels"));
    const on = channelsOf(edition.settings);
    // A channel that has only just been switched on sends nothing.
    const active = on.filter((channel) => before.includes(channel));
    if (on.join() !== before.join()) store.setFact("channels", on.join());
    if (before.length === 0) store.knowFormerEntries(edition.now);

    const entryOf = (file: { entry: string }) => edition.catalog.entryWithIdentity(file.entry) as CatalogEntry;
    const timeOf = (entry: CatalogEntry) => Math.max(entry.date?.time ?? 0, entry.opensAt);
    const isOld = (entry: CatalogEntry) => timeOf(entry) < now - MAX_ANNOUNCED_AGE_DAYS * DAY;
    const among = (channels: Channel[]) => active.filter((channel) => channels.includes(channel));
    const isAnyOn = (channels: Channel[]) => channels.some((channel) => on.includes(channel));
    const dueAtOf = ({ kind }: Wanted) => now + delay * (kind === "delete" ? DELETE_DELAYS : 1);

    const { stopped, resumable } = findInterruptions(edition, (entry) => files.has(entry));
    const scanned: Scanned = { made: [], stopped, tooOld: [], unannounced: [] };
    const resumed = resumable.filter(({ kind }) => kind !== "delete" || !isRolledBack);
    for (const one of resumed) {
      const isHeld = resumed.length > MAX_AT_ONCE || (one.kind === "new" && isOld(entryOf(one)));
      const next = { ...one, state: isHeld ? "held" : "waiting", dueAt: dueAtOf(one) } as const;
      store.setState(next.id, next.state, next.dueAt);
      scanned.made.push({ ...next, url: files.get(one.entry)?.url ?? one.url });
    }

    // A post that is withdrawn before it is announced may already have been boosted.
    for (const { kind, entry, url } of stopped) {
      if (kind !== "new" || files.has(entry) || store.known(entry)) continue;
      const channels = channelsWithCopies(entry);
      if (channels.length === 0) continue;
      const deletion: Wanted = { entry, url, kind: "delete", channels };
      const made = store.add({ ...deletion, state: "waiting", dueAt: dueAtOf(deletion) });
      if (isRolledBack || !isAnyOn(channels)) store.interrupt(made.id);
      else scanned.made.push(made);
    }

    const known = new Map(store.allKnown().map((row) => [row.entry, row]));
    const gone = [...known.values()].filter(({ entry }) => !files.has(entry));
    const goneUrls = new Set(gone.map(({ url }) => url));
    /** These announcements have not reached anyone yet, so they will carry any edit. */
    const unsent = store.open().filter(({ id }) => !deliveries.hasBegun(id));
    const unsentKinds = (entry: string) => unsent.flatMap((one) => (one.entry === entry ? one.kind : []));
    const restoredAt = Number(store.fact("restored at") ?? 0);

    function arrived(file: PublicFile): Wanted | undefined {
      store.know(file.entry, file);
      // A new id at a known URL is a file that was rewritten too much to be recognised.
      if (active.length === 0 || goneUrls.has(file.url) || goneUrls.has(purgedName(file.url))) return undefined;
      const entry = entryOf(file);
      const channels = among(allowedChannels(entry)).filter(
        (channel) => descriptors[channel].carriesTranslations || !isTranslation(edition, entry),
      );
      if (channels.length > 0 && isOld(entry)) return void scanned.tooOld.push(entry.url);
      // The original site may have announced it after the backup was made.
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
      const allowed = among(allowedChannels(entry));
      const hasCopies = (channel: Channel) => descriptors[channel].hasCopies?.(file.entry);
      const pending = unsentKinds(file.entry);
      if (pending.length > 0) {
        // A first announcement goes only to followers, and not to the servers that have fetched the post already.
        const needsUpdate = isEdit && !pending.includes("edit");
        return { ...file, kind: "edit", channels: allowed.filter((channel) => needsUpdate && hasCopies(channel)) };
      }
      if (!old.channels && !isOld(entry) && allowed.length > 0) scanned.unannounced.push(entry.url);
      if (!isEdit) return undefined;
      const needsEdit = (channel: Channel) =>
        hasCopies(channel) || descriptors[channel].carriesEdit?.(old, edition, entry);
      return { ...file, kind: "edit", channels: allowed.filter(needsEdit) };
    }

    function left({ entry, url }: PublicFile): Wanted | undefined {
      store.know(entry, { blob: "" });
      if (unsentKinds(entry).length > 0) return undefined;
      const last = store.known(entry);
      const carriers = active.filter((channel) => last && descriptors[channel].carriesDeletion?.(last));
      // Copies count even while their channel is off, so that they are deleted if it is switched on again.
      const channels = [...new Set([...channelsWithCopies(entry), ...carriers])];
      return { entry, url: url.startsWith("/") ? url : "", kind: "delete", channels };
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
      const isMany = wanted.length > MAX_AT_ONCE || group.length > MAX_ARRIVALS;
      for (const one of wanted) {
        const { entry, kind, url, channels } = one;
        const state = isMany || one.isHeld ? "held" : "waiting";
        const made = store.add({ entry, kind, url, channels, state, dueAt: dueAtOf(one) });
        if (isAnyOn(channels)) scanned.made.push(made);
        else store.interrupt(made.id);
      }
    }
    return { ...scanned, ...watchProfile(edition, now, now + delay) };
  };
}
