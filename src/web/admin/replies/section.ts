import { createReplyStore } from "../../../db/replies.js";
import { createModeration } from "../../../replies/moderation.js";
import { act, idsIn } from "../actions.js";
import { noSuchPage, type SectionModule } from "../section.js";
import { replyActions } from "./actions.js";
import { confirmBlock, confirmDelete } from "./confirm.js";
import { blockList, listAddress, replyList } from "./lists.js";

export const open: SectionModule["open"] = ({ cache, onAppDb, sync }) => {
  const stores = { replies: onAppDb(createReplyStore), moderation: onAppDb(createModeration) };
  const actions = replyActions(stores, () => cache.withLive(({ settings }) => settings.author || settings.title));
  return {
    get(visit) {
      if (visit.path === "delete") return confirmDelete(stores, visit);
      if (visit.path === "block") return confirmBlock(stores, visit);
      if (visit.path) throw noSuchPage();
      if (visit.query.get("show") === "blocks") return blockList(stores);
      return cache.withLive((edition) => replyList(stores, edition, visit));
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
