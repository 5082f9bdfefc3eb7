import { createReplyStore, isReaction } from "../../../db/replies.js";
import { createModeration } from "../../../replies/moderation.js";
import { act, idsIn } from "../actions.js";
import { numberIn } from "../paging.js";
import { type Answer, noSuchPage, type SectionModule, type Visit } from "../section.js";
import { replyActions } from "./actions.js";
import { confirmBlock, confirmDelete } from "./confirm.js";
import { blockList, listAddress, replyList } from "./lists.js";

export const open: SectionModule["open"] = ({ cache, onAppDb, sync }) => {
  const stores = { replies: onAppDb(createReplyStore), moderation: onAppDb(createModeration) };
  const actions = replyActions(stores, () => cache.withLive(({ settings }) => settings.author || settings.title));

  function get(visit: Visit): Answer {
    if (visit.path === "delete") return confirmDelete(stores, visit);
    if (visit.path === "block") return confirmBlock(stores, visit);
    if (visit.path) throw noSuchPage();
    if (visit.query.get("show") === "blocks") return blockList(stores);
    return cache.withLive((edition) => replyList(stores, edition, visit));
  }

  return {
    get,

    /** A text goes back into its form. If that has gone, as with a deleted reply, it is shown to be copied. */
    keep(visit, form) {
      const text = form.get("text") ?? "";
      if (form.get("do") === "block-text") return blockList(stores, text);
      const reply = form.get("do") === "answer" ? stores.replies.find(numberIn(form, "id")) : undefined;
      if (reply && !reply.isDeleted && !isReaction(reply))
        return cache.withLive((edition) => replyList(stores, edition, visit, { reply, text }));
      const page = get(visit);
      return page && "template" in page ? { ...page, context: { ...page.context, typed: text } } : page;
    },

    async post(visit, form) {
      if (form.get("do") === "ask-delete") {
        const ids = idsIn(form).map((id) => `&id=${id}`);
        return { seeOther: listAddress(visit, "replies/delete") + ids.join("") };
      }
      const notice = act(actions, visit, form);
      await sync();
      return { seeOther: listAddress(visit), notice };
    },
  };
};
