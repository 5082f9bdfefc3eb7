import type { ReplyStore, StoredReply } from "../db/replies.js";
import type { Edition } from "../pages/edition.js";
import { labelOf } from "../pages/entries/view.js";

/**
 * Describes a reply for the owner and for export. `entry` is the entry's path, or its last path if it is not public.
 */
export function describeReply(edition: Edition, store: ReplyStore, reply: StoredReply) {
  const { id, kind, author, text, site, url, parent, html, source, isOwner } = reply;
  const state = reply.isDeleted ? "deleted" : reply.state;
  const found = edition.catalog.entryWithIdentity(reply.entry);
  return {
    ...{ id, state, kind, entry: edition.href(found?.url ?? store.lastUrlOf(reply.entry) ?? "/"), author, text },
    date: new Date(reply.createdAt).toISOString(),
    ...{ site, url, parent, owner: isOwner, html, source, entry_id: reply.entry },
    entry_title: found ? labelOf(found) : null,
  };
}

export type DescribedReply = ReturnType<typeof describeReply>;

export const waitingText = (count: number): string =>
  count === 1 ? "1 reply is waiting" : `${count} replies are waiting`;
