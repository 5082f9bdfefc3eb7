import { createBlockStore } from "../db/blocks.js";
import { type Db, emptyLog } from "../db/open.js";
import { createReplyStore, isReaction, NETWORK, type NewReply, type ReplyContent } from "../db/replies.js";
import { isBlocked, type Suspect } from "./blocks.js";

const MAX_PENDING = 500;
const MAX_PENDING_PER_NETWORK = 20;
/** A server or a bridge sends replies for many people. */
const MAX_PENDING_PER_HOST = 150;
const MAX_REACTIONS = 50_000;
const MAX_REACTIONS_PER_ENTRY = 2000;
const MAX_PER_HOST_AND_ENTRY = 500;

export type Receipt = "taken" | "blocked" | "full";

const SHOWN: (keyof ReplyContent)[] = ["kind", "url", "author", "site", "html"];

const hostOf = (sender: string) => /^(?:https?:\/\/)?[^/ ]*\/?/.exec(sender)?.[0] ?? "";

export function createInbox(db: Db) {
  const replies = createReplyStore(db);
  const blocks = createBlockStore(db);
  const blocked = (suspect: Suspect) => isBlocked(blocks.all(), suspect);

  function isQueueFull(sender: string): boolean {
    const max = sender.startsWith(NETWORK) ? MAX_PENDING_PER_NETWORK : MAX_PENDING_PER_HOST;
    return replies.countPending() >= MAX_PENDING || replies.countPending(hostOf(sender)) >= max;
  }

  function hasRoomForReaction(entry: string, sender: string): boolean {
    const { ofSite, ofEntry, ofSenders } = replies.countReactions(entry, hostOf(sender));
    return ofSite < MAX_REACTIONS && ofEntry < MAX_REACTIONS_PER_ENTRY && ofSenders < MAX_PER_HOST_AND_ENTRY;
  }

  return {
    isBlocked: blocked,

    /** A reply whose source is known replaces the earlier one, if it differs. */
    receive(reply: Omit<NewReply, "state">): Receipt {
      if (blocked(reply)) return "blocked";
      return replies.atomically(() => {
        const { entry, kind, url, author, site, text, html, target } = reply;
        const sender = reply.sender ?? "";
        const state = isReaction(reply) ? "approved" : "pending";
        const earlier = replies.bySource(entry, reply.source);
        const isNewOfItsKind = !earlier || isReaction(earlier) !== isReaction(reply);
        if (isNewOfItsKind && !isReaction(reply) && isQueueFull(sender)) return "full";
        // A refusal would make the sender's server hold back its written replies too, so this one is just not stored.
        if (isNewOfItsKind && isReaction(reply) && !hasRoomForReaction(entry, sender)) return "taken";
        if (!earlier) replies.add({ ...reply, state });
        else {
          if (target && target !== earlier.target) replies.setTarget(earlier.id, target);
          if (SHOWN.some((field) => reply[field] !== earlier[field]))
            replies.rewrite(earlier, { state, kind, url, author, site, text, html });
        }
        return "taken";
      });
    },

    withdraw(id: number): void {
      replies.remove(id);
      emptyLog(db);
    },
  };
}
