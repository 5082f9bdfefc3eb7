import type { NewBlock } from "../../../replies/moderation.js";
import { plural } from "../../../support/text.js";
import { type Actions, idsIn, type Outcome } from "../actions.js";
import { numberIn } from "../paging.js";
import { repliesIn, type Stores } from "./stores.js";
import { describeReach, nameOf, nameOfBlock, nothingLeft } from "./wording.js";

export function replyActions(stores: Stores, ownerName: () => string): Actions {
  const { moderation } = stores;

  function addBlock(block: NewBlock): Outcome {
    const isKnown = moderation.blocks().some(({ kind, value }) => kind === block.kind && value === block.value);
    const removed = describeReach(moderation.addBlock(block));
    if (isKnown && !removed) return { text: `You have already blocked ${nameOfBlock(block)}.` };
    return { text: `Blocked ${nameOfBlock(block)}. ${removed ? `Removed ${removed}.` : "Nothing had to be removed."}` };
  }

  return {
    approve(form) {
      const found = repliesIn(stores, form);
      if (found.length === 0) return nothingLeft(form);
      const waiting = found.filter(({ state }) => state === "pending");
      if (waiting.length === 0) return { text: `You have already approved ${nameOf(found)}.` };
      moderation.approve(waiting.map(({ id }) => id));
      const others = idsIn(form).length - waiting.length;
      const rest = others > 0 ? ` ${plural(others, "other was", "others were")} no longer waiting.` : "";
      return { text: `Approved ${nameOf(waiting)}.${rest}` };
    },

    delete(form) {
      const found = repliesIn(stores, form);
      if (found.length === 0) return nothingLeft(form);
      moderation.remove(found.map(({ id }) => id));
      return { text: `Deleted ${nameOf(found)}.` };
    },

    answer(form) {
      const id = numberIn(form, "id");
      const text = form.get("text") ?? "";
      const found = repliesIn(stores, form);
      const isRepeat = moderation.hasAnswered(id, text);
      moderation.answer(id, ownerName(), text);
      if (isRepeat) return { text: `Your answer to ${nameOf(found)} is already published.` };
      return { text: `${found[0]?.state === "pending" ? "Approved and answered" : "Answered"} ${nameOf(found)}.` };
    },

    block(form) {
      const [reply] = repliesIn(stores, form);
      if (reply) return addBlock(moderation.senderBlock(reply.id));
      // The first of two taps deletes the reply, so the form also names its sender.
      const known = moderation.blocks().find(({ kind, value }) => kind === "sender" && value === form.get("sender"));
      if (known) return { text: `You have already blocked ${nameOfBlock(known)}.` };
      return { text: "Nobody was blocked, because that reply no longer exists.", isStale: true };
    },

    "block-text": (form) => addBlock(moderation.textBlock(form.get("text") ?? "")),

    unblock(form) {
      const block = moderation.blocks().find(({ id }) => id === numberIn(form, "id"));
      if (!block) return { text: "That block is already removed.", isStale: true };
      moderation.unblock(block.id);
      return { text: `Unblocked ${nameOfBlock(block)}.` };
    },
  };
}
