import { Parser } from "htmlparser2";
import { createAnnouncementStore } from "../../db/announcements.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";
import { feedHtmlOf } from "../../pages/entries/view.js";
import { pathAtOldAddress } from "../../pages/old-addresses.js";
import { cleanUrl } from "../../replies/text.js";
import { plural } from "../../support/text.js";
import { type ChannelDescriptor, hostOfUrl } from "../channel.js";

const MAX_LINKS = 100;

function linksOf(edition: Edition, entry: CatalogEntry | undefined): string[] {
  if (!entry) return [];
  const links = new Set<string>();
  new Parser({
    onopentag(tag, { href }) {
      const url = tag === "a" && cleanUrl(href);
      if (url && !url.startsWith(edition.absolute("/")) && !pathAtOldAddress(edition, url)) links.add(url);
    },
  }).end(feedHtmlOf(edition, entry));
  return [...links].slice(0, MAX_LINKS);
}

export function webmentionChannel(db: Db): ChannelDescriptor {
  const store = createAnnouncementStore(db);
  const mentioned = (entry: string) => store.known(entry)?.links.split("\n").filter(Boolean) ?? [];

  function purge(edition: Edition): void {
    const deliveries = createDeliveryStore(db);
    const links = new Map<string, string[]>();
    function isLinked(entry: string, link: string): boolean {
      const current = links.get(entry) ?? linksOf(edition, edition.catalog.entryWithIdentity(entry));
      links.set(entry, current);
      return current.includes(link);
    }
    for (const { entry } of store.allKnown()) {
      const before = mentioned(entry);
      if (before.length > 0) store.know(entry, { links: before.filter((link) => isLinked(entry, link)).join("\n") });
    }
    for (const { id, entry, recipient } of deliveries.onChannel("webmention"))
      if (!isLinked(entry, recipient)) deliveries.remove(id);
  }

  return {
    // Webmention, section 3.1.4: a page whose link was removed is notified too.
    recipientsOf: ({ edition, announcement, entry }) => [
      ...new Set([...linksOf(edition, entry), ...mentioned(announcement.entry)]),
    ],
    hostOf: hostOfUrl,
    describeAudience: (count) => (count > 0 ? plural(count, "linked page") : ""),
    loadSender: () => import("./sender.js"),
    carriesTranslations: true,
    carriesEdit(known, edition, entry) {
      const wasCancelled = !known.channels && store.lastAsNew(known.entry)?.state === "cancelled";
      return !wasCancelled && (known.links !== "" || linksOf(edition, entry).length > 0);
    },
    carriesDeletion: ({ links }) => links !== "",
    retriesFormerRecipients: true,
    recordRelease: ({ edition, entry }) => ({ links: linksOf(edition, entry).join("\n") }),
    purge,
  };
}
