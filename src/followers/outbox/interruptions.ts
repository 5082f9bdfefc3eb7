import { allowedChannels, channelsOf } from "../../content/settings/features.js";
import { type Announcement, createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";

export interface Stopped extends Announcement {
  wasPartlySent: boolean;
}

/** Stops the announcements that the live site no longer allows, and finds the interrupted ones that it allows again. */
export function createInterruptions(db: Db) {
  const store = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);

  return (edition: Edition, isPublic: (entry: string) => boolean) => {
    const on = channelsOf(edition.settings);
    const fitsEntry = ({ kind, entry }: Announcement) => isPublic(entry) !== (kind === "delete");
    const isPossible = (one: Announcement) => fitsEntry(one) && one.channels.some((channel) => on.includes(channel));
    function hasOptedOut({ kind, entry: id, channels }: Announcement): boolean {
      const entry = kind !== "delete" && isPublic(id) && edition.catalog.entryWithIdentity(id);
      return entry ? !allowedChannels(entry).some((channel) => channels.includes(channel)) : false;
    }

    function stop(announcement: Announcement): Stopped {
      const { id, entry, kind } = announcement;
      const hasBegun = deliveries.hasBegun(id);
      deliveries.skipWaiting(id);
      // In these two cases, the scan creates a new announcement if the entry returns or is removed again.
      const isUnannounced = kind === "new" && !isPublic(entry) && !store.known(entry)?.channels;
      const isUndoneDeletion = kind === "delete" && isPublic(entry) && !hasBegun;
      if (isUnannounced) store.forget(entry);
      if (isUnannounced || isUndoneDeletion || hasOptedOut(announcement)) store.setState(id, "cancelled");
      else store.interrupt(id);
      return { ...announcement, wasPartlySent: deliveries.countsOf(id).sent > 0 };
    }

    const unfinished = new Map([...store.open(), ...store.underWay()].map((one) => [one.id, one]));
    const stopped = [...unfinished.values()].filter((one) => !isPossible(one) || hasOptedOut(one)).map(stop);
    const resumable = store.interrupted().filter((one) => isPossible(one) && !hasOptedOut(one));
    return { stopped, resumable };
  };
}
