import { type Announcement, channelsIn, createAnnouncementStore } from "../../db/announcements.js";
import { createAudienceStore } from "../../db/audience.js";
import { createBlockStore } from "../../db/blocks.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { isBlocked } from "../../replies/blocks.js";

type Subject = Pick<Announcement, "entry" | "kind">;

/**
 * Which servers hear of an entry. Followers get a new one. An edit or a deletion goes to every server that holds a
 * copy, because Mastodon does not pass ours on to the servers that got the post through a boost.
 */
export function createReach(db: Db) {
  const store = createAnnouncementStore(db);
  const followers = createFollowerStore(db);
  const audience = createAudienceStore(db);
  const blocks = createBlockStore(db);

  const wasAnnounced = (entry: string) => channelsIn(store.known(entry)?.channels).includes("fediverse");
  const goesToFollowers = ({ entry, kind }: Subject) => kind === "new" || wasAnnounced(entry);
  /** Mastodon never takes a deleted post back. */
  const isOver = ({ entry, kind }: Subject) => kind !== "delete" && Boolean(store.known(entry)?.deletedAt);
  const isBlockedServer = (recipient: string) => isBlocked(blocks.all(), { sender: recipient });

  return {
    /** Whether another server may hold a copy that has not been deleted. */
    hasCopies: (entry: string) => !store.known(entry)?.deletedAt && (wasAnnounced(entry) || audience.exists(entry)),

    recipientsOf(subject: Subject): string[] {
      if (isOver(subject)) return [];
      const holders = subject.kind === "new" ? [] : audience.of(subject.entry).filter((one) => !isBlockedServer(one));
      return [...new Set([...(goesToFollowers(subject) ? followers.inboxes() : []), ...holders])];
    },

    /** What a recipient's address is, or undefined if it has left or been blocked since it was chosen. */
    kindOf(subject: Subject, recipient: string): "inbox" | "actor" | undefined {
      if (isOver(subject)) return undefined;
      if (followers.hasInbox(recipient)) return "inbox";
      const holder = subject.kind === "new" ? undefined : audience.find(subject.entry, recipient);
      if (!holder || isBlockedServer(recipient)) return undefined;
      return holder.isActor ? "actor" : "inbox";
    },

    /** For an inbox that answers 410. */
    forget(inbox: string, entry = ""): void {
      followers.removeInbox(inbox);
      audience.remove(entry, inbox);
    },
  };
}
