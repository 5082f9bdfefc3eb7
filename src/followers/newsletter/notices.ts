import { createAnnouncementStore } from "../../db/announcements.js";
import type { Db } from "../../db/open.js";
import { createReplyStore } from "../../db/replies.js";
import type { Edition } from "../../pages/edition.js";
import { describeReply, waitingText } from "../../replies/describe.js";
import { HOUR } from "../../support/durations.js";
import { collapseSpaces, shorten } from "../../support/text.js";
import { readableUrl } from "../../support/urls.js";
import { queueMail } from "./subscriptions.js";

const MAX_QUOTED = 10;

/** Mails the owner when there are new replies, at most once an hour. */
export function createOwnerNotices(db: Db) {
  const facts = createAnnouncementStore(db);
  const replies = createReplyStore(db);
  return ({ settings }: Edition): void => {
    const address = settings.replies?.notify;
    if (!address || Math.abs(Date.now() - Number(facts.fact("notified at") ?? 0)) < HOUR) return;
    const [newest] = replies.inState("pending", 1);
    if (!newest || newest.id <= Number(facts.fact("notified of") ?? 0)) return;
    facts.atomically(() => {
      facts.setFact("notified of", newest.id);
      facts.setFact("notified at", Date.now());
      queueMail(db, address, { is: "notice" });
    });
  };
}

export function noticeMessage(db: Db, edition: Edition): { subject: string; text: string } | null {
  const store = createReplyStore(db);
  const quoted = store.inState("pending", MAX_QUOTED).map((reply) => {
    const { author, kind, entry, text } = describeReply(edition, store, reply);
    return `${author}, a ${kind} on ${readableUrl(entry)}\n${text && `> ${shorten(collapseSpaces(text), 200)}\n`}`;
  });
  const subject = `${edition.settings.title}: ${waitingText(store.countPending())}`;
  return quoted.length > 0
    ? { subject, text: `${edition.absolute("/-/admin/replies")}\n\n${quoted.join("\n")}` }
    : null;
}
