import type { ReplyStore, StoredReply } from "../../../db/replies.js";
import type { Moderation } from "../../../replies/moderation.js";
import { idsIn } from "../actions.js";
import { numberIn } from "../paging.js";

export interface Stores {
  replies: ReplyStore;
  moderation: Moderation;
}

/**
 * The replies that a query or a form names and that still exist. `upto` names all waiting replies up to an id, which
 * spares those that have arrived since the owner looked.
 */
export function repliesIn({ replies }: Stores, fields: URLSearchParams): StoredReply[] {
  const newest = numberIn(fields, "upto");
  if (newest > 0) return replies.inState("pending").filter(({ id }) => id <= newest);
  return idsIn(fields)
    .flatMap((id) => replies.find(id) ?? [])
    .filter(({ isDeleted }) => !isDeleted);
}
