import { type Block, createBlockStore } from "../db/blocks.js";
import { createFollowerStore } from "../db/followers.js";
import { type Db, emptyLog } from "../db/open.js";
import { createReplyStore, isReaction, NETWORK, type StoredReply } from "../db/replies.js";
import { UserError } from "../support/errors.js";
import { fingerprint } from "../support/hash.js";
import { foldForBlocking, isBlocked } from "./blocks.js";
import { commentHtml } from "./markdown.js";
import { cleanName, cleanText, MAX_TEXT } from "./text.js";

export function createModeration(db: Db) {
  const replies = createReplyStore(db);
  const blocks = createBlockStore(db);
  const followers = createFollowerStore(db);

  function existing(id: number): StoredReply {
    const reply = replies.find(id);
    if (!reply || reply.isDeleted)
      throw new UserError(
        `there is no reply ${id}, or its author has changed it since; \`inkhook replies list\` shows them`,
      );
    return reply;
  }

  function erase(unwanted: StoredReply[]): number {
    replies.atomically(() => {
      for (const { id } of unwanted) replies.remove(id);
    });
    emptyLog(db);
    return unwanted.length;
  }

  /** Also deletes the matching unapproved replies and reactions, and `also`. Returns how many were deleted. */
  function addBlock(block: Omit<Block, "id">, also?: StoredReply): number {
    blocks.add(block);
    for (const { actor } of followers.all()) if (isBlocked([block], { sender: actor })) followers.remove(actor);
    const unmoderated = [...replies.inState("pending"), ...replies.reactions()];
    const matching = unmoderated.filter((reply) => reply.id !== also?.id && isBlocked([block], reply));
    return erase([...matching, ...(also ? [also] : [])]);
  }

  return {
    approve: (ids: number[]) => replies.atomically(() => ids.map(existing).forEach(replies.approve)),
    remove: (ids: number[]) => erase(ids.map(existing)),
    removePending: () => erase(replies.inState("pending")),

    /** Answering a reply approves it. */
    answer(id: number, author: string, written: string): number {
      const parent = existing(id);
      const text = cleanText(written);
      if (text === "" || text.length > MAX_TEXT) throw new UserError(`an answer must have 1 to ${MAX_TEXT} characters`);
      if (isReaction(parent)) throw new UserError(`reply ${id} has no text to answer`);
      const source = `owner:${fingerprint(parent.source + text)}`;
      return replies.atomically(() => {
        replies.approve(parent);
        return (
          replies.bySource(parent.entry, source)?.id ??
          replies.add({
            ...{ entry: parent.entry, parent: id, state: "approved", kind: "comment", url: null, site: null, text },
            ...{ author: cleanName(author), html: commentHtml(text), isOwner: true, createdAt: Date.now() },
            source,
          })
        );
      });
    },

    blockSender(id: number): number {
      const reply = existing(id);
      if (!reply.sender)
        throw new UserError(`the sender of reply ${id} is not recorded; delete it, or block a word or its site`);
      const label = reply.sender.startsWith(NETWORK) ? `the network of reply ${id}` : reply.sender;
      return addBlock({ kind: "sender", value: reply.sender, label }, reply);
    },

    blockText(written: string): number {
      const value = foldForBlocking(cleanName(written)).replace(/^(?:https?:\/\/)?(?:www\.)?|\/$/g, "");
      if (value.length < 2) throw new UserError("give a word or a host of two characters or more");
      return addBlock({ kind: "text", value, label: value });
    },

    blocks: blocks.all,
    unblock(id: number): void {
      if (!blocks.remove(id)) throw new UserError(`there is no block ${id}; \`inkhook replies blocks\` shows them`);
    },
  };
}
