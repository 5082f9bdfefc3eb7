import { allowedChannels } from "../../content/settings/features.js";
import { createAnnouncementStore } from "../../db/announcements.js";
import { createBlockStore } from "../../db/blocks.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";
import { ACTIVITY_JSON, accountOf, actorId } from "../../pages/fediverse.js";
import { isBlocked } from "../../replies/blocks.js";
import { HttpError } from "../../support/errors.js";
import { activityOf } from "./documents.js";
import { noteDocument } from "./note.js";
import { createQuoteApprovals } from "./quotes.js";
import { createReach } from "./reach.js";

const PER_PAGE = 20;

export const isFederated = (entry: CatalogEntry | undefined): entry is CatalogEntry =>
  entry !== undefined && allowedChannels(entry).includes("fediverse");

/** RFC 7033. */
export function webfinger(edition: Edition, resource: string | null) {
  if (!resource) throw new HttpError(400, "Give a resource, such as acct:blog@example.org");
  const account = accountOf(edition);
  const home = edition.absolute("/");
  const names = [account, actorId(edition), home].map((name) => name?.toLowerCase());
  if (!names.includes(resource.toLowerCase().replace(/^(?:acct:)?@?/, "")))
    throw new HttpError(404, "There is no such account");
  const links = [
    { rel: "self", type: ACTIVITY_JSON, href: actorId(edition) },
    { rel: "http://webfinger.net/rel/profile-page", type: "text/html", href: home },
  ];
  return { subject: `acct:${account}`, aliases: [actorId(edition), home], links };
}

export function createCollections(db: Db) {
  const store = createAnnouncementStore(db);
  const followers = createFollowerStore(db);
  const blocks = createBlockStore(db);
  const approvals = createQuoteApprovals(db);
  const reach = createReach(db);
  const noteOf = (edition: Edition, entry: CatalogEntry) => noteDocument(edition, entry, store.known(entry.identity));
  const counted = (id: string, totalItems: number) => ({ id, type: "OrderedCollection", totalItems });

  function federatedEntry(edition: Edition, id: string): CatalogEntry {
    const entry = edition.catalog.entryWithIdentity(id);
    const isPresent = entry !== undefined;
    if (isFederated(entry)) return entry;
    if (store.known(id)?.deletedAt) throw new HttpError(410, "This post was deleted");
    // A server that gets a 404 deletes its copy, but the entry may only be rolled back.
    if (!isPresent && reach.hasCopies(id))
      throw new HttpError(503, "This post is temporarily unavailable", { "Retry-After": "3600" });
    throw new HttpError(404, "There is no such post");
  }

  return {
    /** Only the number of followers is public. */
    followers: (edition: Edition) => counted(edition.absolute("/-/followers"), followers.count()),
    following: (edition: Edition) => ({ ...counted(edition.absolute("/-/following"), 0), orderedItems: [] }),

    outbox(edition: Edition, page: number) {
      const id = edition.absolute("/-/outbox");
      const all = edition.remember("federated", () => edition.catalog.publicFiles().map(({ entry }) => entry));
      if (!(page >= 1)) return { ...counted(id, all.length), first: `${id}?page=1` };
      const entries = all
        .slice((page - 1) * PER_PAGE, page * PER_PAGE)
        .map((entry) => edition.catalog.entryWithIdentity(entry));
      return {
        ...{ id: `${id}?page=${page}`, type: "OrderedCollectionPage", partOf: id },
        ...(page * PER_PAGE < all.length && { next: `${id}?page=${page + 1}` }),
        orderedItems: entries
          .filter(isFederated)
          .map((entry) => activityOf(edition, "Create", noteOf(edition, entry), "create")),
      };
    },

    note: (edition: Edition, id: string) => noteOf(edition, federatedEntry(edition, id)),

    /** Blocking an account or its server withdraws its approvals. */
    quoteApproval(edition: Edition, token: string) {
      const quote = approvals.read(token);
      if (!quote || isBlocked(blocks.all(), { sender: quote.actor }))
        throw new HttpError(404, "There is no such quote");
      federatedEntry(edition, quote.entry);
      return approvals.documentOf(edition, quote);
    },
  };
}
