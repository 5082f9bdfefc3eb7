import { type Block, createBlockStore } from "../db/blocks.js";
import { createFollowerStore } from "../db/followers.js";
import { type Db, emptyLog } from "../db/open.js";
import { createReplyStore, isReaction, NETWORK, type StoredReply } from "../db/replies.js";
import { UserError } from "../support/errors.js";
import { fingerprint } from "../support/hash.js";
import { collapseSpaces, shorten } from "../support/text.js";
import { foldForBlocking, isBlocked } from "./blocks.js";
import { commentHtml } from "./markdown.js";
import { cleanName, cleanText, MAX_TEXT } from "./text.js";

export interface NewBlock extends Omit<Block, "id"> {
  /** The reply whose sender it blocks, which is deleted even if it was approved. */
  also?: StoredReply;
}

export interface BlockReach {
  replies: StoredReply[];
  followers: { actor: string }[];
}

const sourceOfAnswer = (parent: StoredReply, text: string) => `owner:${fingerprint(parent.source + text)}`;

/** A network is stored only as a hash, and its reply is deleted, so this is all that the owner can know it by. */
const networkLabel = ({ author, text, createdAt }: StoredReply) =>
  `the network of ${author}, who wrote “${shorten(collapseSpaces(text), 60)}” on ${new Date(createdAt).toISOString().slice(0, 10)}`;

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

  /** What a block would remove: the matching unapproved replies, reactions and followers, and the reply `also`. */
  function reachOf({ also, ...block }: NewBlock): BlockReach {
    const unmoderated = [...replies.inState("pending"), ...replies.reactions()];
    const matching = unmoderated.filter((reply) => reply.id !== also?.id && isBlocked([block], reply));
    return {
      replies: [...(also ? [also] : []), ...matching],
      followers: followers.all().filter(({ actor }) => isBlocked([block], { sender: actor })),
    };
  }

  function addBlock(block: NewBlock): BlockReach {
    const { kind, value, label } = block;
    blocks.add({ kind, value, label });
    const reach = reachOf(block);
    for (const { actor } of reach.followers) followers.remove(actor);
    erase(reach.replies);
    return reach;
  }

  function senderBlock(id: number): NewBlock {
    const reply = existing(id);
    if (!reply.sender)
      throw new UserError(`the sender of reply ${id} is not recorded; delete it, or block a word or its site`);
    const label = reply.sender.startsWith(NETWORK) ? networkLabel(reply) : reply.sender;
    return { kind: "sender", value: reply.sender, label, also: reply };
  }

  function textBlock(written: string): NewBlock {
    const value = foldForBlocking(cleanName(written)).replace(/^(?:https?:\/\/)?(?:www\.)?|\/$/g, "");
    if (value.length < 2) throw new UserError("give a word or a host of two characters or more");
    return { kind: "text", value, label: value };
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
      const source = sourceOfAnswer(parent, text);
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

    hasAnswered(id: number, written: string): boolean {
      const parent = existing(id);
      return replies.bySource(parent.entry, sourceOfAnswer(parent, cleanText(written))) !== undefined;
    },

    senderBlock,
    textBlock,
    reachOf,
    addBlock,
    /** These return how many replies were deleted. */
    blockSender: (id: number) => addBlock(senderBlock(id)).replies.length,
    blockText: (written: string) => addBlock(textBlock(written)).replies.length,

    blocks: blocks.all,
    unblock(id: number): void {
      if (!blocks.remove(id)) throw new UserError(`there is no block ${id}; \`inkhook replies blocks\` shows them`);
    },
  };
}

export type Moderation = ReturnType<typeof createModeration>;
