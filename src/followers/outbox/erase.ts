import { createAnnouncementStore } from "../../db/announcements.js";
import { purgedName } from "../../db/erase.js";
import { createFailingHostStore } from "../../db/failing-hosts.js";
import type { Db } from "../../db/open.js";
import { createRecordReader } from "../../db/record-tables.js";
import type { Edition } from "../../pages/edition.js";
import { openChannels } from "../channels.js";

/**
 * Purges the outbox of URLs and links that the site no longer has. Sent announcements are remembered by entry id, so
 * nothing is announced twice and a Delete can still be sent.
 */
export function eraseFromOutbox(db: Db, edition: Edition): void {
  const store = createAnnouncementStore(db);
  const records = createRecordReader(db);
  const isRecorded = (url: string, entry: string) => records.heldAt(url, entry) > 0;
  const currentUrl = (entry: string) => edition.catalog.entryWithIdentity(entry)?.url;

  store.atomically(() => {
    for (const { entry, url } of store.allKnown()) {
      if (url.startsWith("/") && !isRecorded(url, entry))
        store.know(entry, { url: currentUrl(entry) ?? purgedName(url) });
    }
    for (const one of store.all().filter(({ url, entry }) => !isRecorded(url, entry)))
      store.setUrl(one.id, currentUrl(one.entry) ?? "");
    for (const channel of Object.values(openChannels(db))) channel.purge?.(edition);
    createFailingHostStore(db).removeIdle();
  });
}
