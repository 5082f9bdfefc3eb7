import { isReaction, NETWORK, type StoredReply } from "../../../db/replies.js";
import type { Edition } from "../../../pages/edition.js";
import { safe } from "../../../pages/theme/templates.js";
import { describeReply } from "../../../replies/describe.js";
import { readableUrl } from "../../../support/urls.js";
import { entryName } from "../entry-name.js";
import { numberIn, pagingOf } from "../paging.js";
import type { Page, Visit } from "../section.js";
import type { Stores } from "./stores.js";
import { kindOf } from "./wording.js";

const TABS = ["pending", "approved", "reactions", "blocks"] as const;

const tabOf = (query: URLSearchParams) => TABS.find((tab) => tab === query.get("show")) ?? "pending";

/** The address of the list that a visit came from, or of another page that leads back to it. */
export function listAddress({ href, query }: Visit, page = "replies", skip = numberIn(query, "skip")): string {
  return `${href(page)}?show=${tabOf(query)}${skip > 0 ? `&skip=${skip}` : ""}`;
}

function tabsOf({ replies, moderation }: Stores) {
  const blocks = moderation.blocks();
  const totals = { ...replies.totals(), blocks: blocks.length };
  return { blocks, totals, title: totals.pending > 0 ? `(${totals.pending}) Replies` : "Replies" };
}

/** `unsent` is an answer that was typed, and has to be sent again. */
export function replyList(
  stores: Stores,
  edition: Edition,
  visit: Visit,
  unsent?: { reply: StoredReply; text: string },
): Page {
  const { replies } = stores;
  const { totals, title } = tabsOf(stores);
  const tab = tabOf(visit.query);
  const paging = pagingOf(visit.query, totals[tab]);
  const { limit, skip } = paging;
  const found =
    tab === "pending" || tab === "approved" ? replies.inState(tab, limit, skip) : replies.reactions(limit, skip);
  // Newer replies may have moved it to another page meanwhile.
  if (unsent && !found.some(({ id }) => id === unsent.reply.id)) found.unshift(unsent.reply);

  function view(reply: StoredReply) {
    const described = describeReply(edition, replies, reply);
    const entry = edition.catalog.entryWithIdentity(reply.entry);
    const parent = replies.find(reply.parent ?? 0);
    return {
      ...described,
      kind: kindOf(reply),
      where: entry ? entryName(edition, entry) : readableUrl(described.entry),
      html: safe(reply.html),
      canBlock: reply.sender !== null,
      canAnswer: !isReaction(reply),
      unsent: reply.id === unsent?.reply.id ? unsent.text : undefined,
      answers: parent?.isDeleted ? "a deleted comment" : parent?.author,
    };
  }
  const context = {
    tab,
    totals,
    paging,
    list: found.map(view),
    address: (page?: string, from = skip) => listAddress(visit, page, from),
    isAllSelected: visit.query.has("all"),
    newestWaiting: replies.inState("pending", 1)[0]?.id,
  };
  // If the page has gone, so has the row that the notice was for.
  return { template: "replies.njk", title, context, rows: skip === numberIn(visit.query, "skip") ? found.length : 0 };
}

export function blockList(stores: Stores, unsent = ""): Page {
  const { blocks, totals, title } = tabsOf(stores);
  const list = blocks.toReversed().map(({ id, kind, value, label }) => ({
    id,
    label,
    matches:
      kind === "text"
        ? "Replies that contain this word or host"
        : value.startsWith(NETWORK)
          ? "Comments from the same IP address, or IPv6 network"
          : "Everything from this sender",
  }));
  return { template: "replies-blocks.njk", title, context: { tab: "blocks", totals, list, unsent }, rows: list.length };
}
