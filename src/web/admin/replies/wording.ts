import { isReaction, type StoredReply } from "../../../db/replies.js";
import type { BlockReach, NewBlock } from "../../../replies/moderation.js";
import { plural } from "../../../support/text.js";
import { idsIn, type Outcome } from "../actions.js";

const listOf = (parts: string[]) => new Intl.ListFormat("en").format(parts);

export const kindOf = ({ kind }: StoredReply): string => (kind === "repost" ? "share" : kind);

/** For example "the comment by Ada", or "3 replies". */
export function nameOf(replies: StoredReply[]): string {
  const [first] = replies;
  if (first && replies.length === 1) return `the ${kindOf(first)} by ${first.author}`;
  return `${replies.length} ${replies.every(isReaction) ? "likes and shares" : "replies"}`;
}

export const nameOfBlock = ({ kind, label }: NewBlock): string => (kind === "text" ? `“${label}”` : label);

/** For example "29 waiting replies and 1 follower". It is empty if the block matches nothing. */
export function describeReach({ replies, followers }: BlockReach): string {
  const written = replies.filter((reply) => !isReaction(reply));
  const waiting = written.filter(({ state }) => state === "pending").length;
  return listOf(
    [
      plural(waiting, "waiting reply", "waiting replies"),
      plural(written.length - waiting, "approved reply", "approved replies"),
      plural(replies.length - written.length, "like or share", "likes and shares"),
      plural(followers.length, "follower"),
    ].filter((count) => !count.startsWith("0")),
  );
}

/** For a query or a form that names no existing reply. */
export function nothingLeft(fields: URLSearchParams): Outcome {
  const count = idsIn(fields).length;
  if (fields.has("upto")) return { text: "None of those replies is waiting any more.", isStale: true };
  if (count === 0) return { text: "No reply was selected.", isStale: true };
  const text =
    count === 1
      ? "That reply is already deleted, or its author has replaced it."
      : "Those replies are already deleted, or their authors have replaced them.";
  return { text, isStale: true };
}
