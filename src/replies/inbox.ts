import { createBlockStore } from "../db/blocks.js";
import { type Db, emptyLog } from "../db/open.js";
import { createReplyStore, NETWORK, type NewReply, type ReplyContent } from "../db/replies.js";
import { isBlocked, type Suspect } from "./blocks.js";

const MOST_PENDING = 500;
const MOST_PENDING_OF_A_NETWORK = 20;
/** A server, or a bridge, speaks for many people. */
const MOST_PENDING_OF_A_HOST = 150;

export type Receipt = "taken" | "blocked" | "full";

const SHOWN: (keyof ReplyContent)[] = ["kind", "url", "author", "site", "html"];

/** The one way in for strangers' replies, whichever channel they come by. */
export function createInbox(db: Db) {
  const [replies, blocks] = [createReplyStore(db), createBlockStore(db)];
  const blocked = (suspect: Suspect) => isBlocked(blocks.all(), suspect);

  function isFull(sender: string): boolean {
    const host = /^(?:https?:\/\/)?[^/ ]*\/?/.exec(sender)?.[0];
    const most = sender.startsWith(NETWORK) ? MOST_PENDING_OF_A_NETWORK : MOST_PENDING_OF_A_HOST;
    return replies.countPending() >= MOST_PENDING || replies.countPending(host) >= most;
  }

  return {
    isBlocked: blocked,

    /** A reply whose source is known replaces the earlier one, if it differs. */
    receive(reply: Omit<NewReply, "state">): Receipt {
      if (blocked(reply)) return "blocked";
      return replies.atomically(() => {
        const earlier = replies.bySource(reply.entry, reply.source);
        if (earlier) {
          const { kind, url, author, site, text, html, target } = reply;
          if (target && target !== earlier.target) replies.setTarget(earlier.id, target);
          if (SHOWN.some((field) => reply[field] !== earlier[field]))
            replies.rewrite(earlier, { kind, url, author, site, text, html });
          return "taken";
        }
        if (isFull(reply.sender ?? "")) return "full";
        replies.add({ ...reply, state: "pending" });
        return "taken";
      });
    },

    /** For one that its author has taken back. */
    withdraw(id: number): void {
      replies.remove(id);
      emptyLog(db);
    },
  };
}

export type Inbox = ReturnType<typeof createInbox>;
