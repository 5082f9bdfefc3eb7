import type { StoredReply } from "../../../db/replies.js";
import { UserError } from "../../../support/errors.js";
import { collapseSpaces, shorten } from "../../../support/text.js";
import { numberIn } from "../paging.js";
import type { Answer, Notice, Visit } from "../section.js";
import { blockList, listAddress } from "./lists.js";
import { repliesIn, type Stores } from "./stores.js";
import { describeReach, kindOf, nameOf, nameOfBlock, nothingLeft } from "./wording.js";

const MAX_QUOTED = 30;

interface Question {
  title: string;
  /** What will happen. */
  lines: string[];
  replies: StoredReply[];
  button: string;
  /** A field with a list is sent once for each value. */
  fields: Record<string, string | number | number[]>;
}

function ask(visit: Visit, { title, replies, fields, ...question }: Question): Answer {
  const row = numberIn(visit.query, "row");
  const quoted = replies.slice(0, MAX_QUOTED).map((reply) => ({
    author: reply.author,
    text: shorten(collapseSpaces(reply.text), 140) || `a ${kindOf(reply)}`,
  }));
  const hidden = Object.entries(fields).flatMap(([name, all]) => [all].flat().map((value) => ({ name, value })));
  const list = listAddress(visit);
  const places = { action: `${list}&row=${row}`, back: row > 0 ? `${list}#row-${row}` : list };
  const context = { ...question, ...places, hidden, quoted, unquoted: replies.length - quoted.length };
  return { template: "replies-confirm.njk", title, context };
}

const backWith = (visit: Visit, { text }: Notice): Answer => ({ seeOther: listAddress(visit), notice: { text } });

export function confirmDelete(stores: Stores, visit: Visit): Answer {
  const replies = repliesIn(stores, visit.query);
  if (replies.length === 0) return backWith(visit, nothingLeft(visit.query));
  const newest = numberIn(visit.query, "upto");
  const isShown = replies.some(({ state }) => state === "approved");
  return ask(visit, {
    title: `Delete ${nameOf(replies)}?`,
    lines: [`This cannot be undone.${isShown ? " Any answers stay on the page, under a placeholder." : ""}`],
    replies,
    button: replies.length > 1 ? `Delete ${replies.length}` : "Delete",
    fields: { do: "delete", ...(newest > 0 ? { upto: newest } : { id: replies.map(({ id }) => id) }) },
  });
}

export function confirmBlock(stores: Stores, visit: Visit): Answer {
  const { moderation } = stores;
  const text = visit.query.get("text");
  const [reply] = repliesIn(stores, visit.query);
  if (text === null && !reply) return backWith(visit, nothingLeft(visit.query));
  try {
    const block = reply ? moderation.senderBlock(reply.id) : moderation.textBlock(text ?? "");
    const reach = moderation.reachOf(block);
    const removed = describeReach(reach);
    return ask(visit, {
      title: reply ? `Block the sender of ${nameOf([reply])}?` : `Block ${nameOfBlock(block)}?`,
      lines: [
        `This refuses new replies ${reply ? "from" : "that contain"} ${nameOfBlock(block)}.`,
        removed ? `It also removes ${removed}, which cannot be undone.` : "Nothing matches now, so nothing is removed.",
      ],
      replies: reach.replies,
      button: removed ? `Block and remove ${reach.replies.length + reach.followers.length}` : "Block",
      fields: reply ? { do: "block", id: reply.id, sender: block.value } : { do: "block-text", text: text ?? "" },
    });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...blockList(stores), status: 400, problem: `Nothing was blocked: ${error.message}.` };
  }
}
