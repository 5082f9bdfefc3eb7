import { type Announcement, channelsIn, createAnnouncementStore } from "../../db/announcements.js";
import { createAudienceStore } from "../../db/audience.js";
import { createBlockStore } from "../../db/blocks.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { isBlocked } from "../../replies/blocks.js";

type Subject = Pick<Announcement, "entry" | "kind">;

/**
 * Decides which servers receive an entry. Followers get new entries. Edits and deletions go to every server with a
 * copy, because Mastodon does not forward them to servers that got the post through a boost.
 */
export function createReach(db: Db) {
  const store = createAnnouncementStore(db);
  const followers = createFollowerStore(db);
  const audience = createAudienceStore(db);
  const blocks = createBlockStore(db);

  const wasAnnounced = (entry: string) => channelsIn(store.known(entry)?.channels).includes("fediverse");
  const goesToFollowers = ({ entry, kind }: Subject) => kind === "new" || wasAnnounced(entry);
  /** Mastodon never accepts a deleted post again. */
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

    /** Returns the kind of the recipient's URL, or undefined if it has since unfollowed or been blocked. */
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
