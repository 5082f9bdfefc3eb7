import { createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { purgedName } from "../../db/erase.js";
import { createFailingHostStore } from "../../db/failing-hosts.js";
import type { Db } from "../../db/open.js";
import { createRecordReader } from "../../db/record-tables.js";
import type { Edition } from "../../pages/edition.js";
import { linksOf } from "./entries.js";

/**
 * The outbox's part of a purge. It keeps only the addresses that the records still have, and the links that the live
 * site still has. What went out is remembered by the entry's id, so nothing is announced twice and a Delete still goes.
 */
export function eraseFromOutbox(db: Db, edition: Edition): void {
  const store = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const records = createRecordReader(db);
  const isRecorded = (url: string, entry: string) => records.heldAt(url, entry) > 0;
  const currentUrl = (entry: string) => edition.catalog.entryWithIdentity(entry)?.url;

  const links = new Map<string, Set<string>>();
  function isLinked(id: string, link: string): boolean {
    if (!links.has(id)) {
      const entry = edition.catalog.entryWithIdentity(id);
      links.set(id, new Set(entry ? linksOf(edition, entry) : []));
    }
    return links.get(id)?.has(link) ?? false;
  }

  store.atomically(() => {
    for (const { entry, url } of store.allKnown()) {
      if (url.startsWith("/") && !isRecorded(url, entry))
        store.know(entry, { url: currentUrl(entry) ?? purgedName(url) });
      const mentioned = store.known(entry)?.links;
      const kept = mentioned?.split("\n").filter((link) => link && isLinked(entry, link));
      if (mentioned) store.know(entry, { links: kept?.join("\n") });
    }
    for (const one of store.all().filter(({ url, entry }) => !isRecorded(url, entry)))
      store.setUrl(one.id, currentUrl(one.entry) ?? "");
    for (const { id, entry, recipient } of deliveries.onChannel("webmention"))
      if (!isLinked(entry, recipient)) deliveries.remove(id);
    // A hub's ping names a feed, whose address may hold a purged tag. Feed readers poll anyway.
    for (const { id } of deliveries.onChannel("websub")) deliveries.remove(id);
    createFailingHostStore(db).removeIdle();
  });
}
