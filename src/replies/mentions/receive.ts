import { createMentionQueue } from "../../db/mention-queue.js";
import type { Db } from "../../db/open.js";
import { createReplyStore } from "../../db/replies.js";
import type { Edition } from "../../pages/edition.js";
import { entryAtUrl } from "../../pages/entries/at-address.js";
import { isOpenToReplies } from "../../pages/replies/view.js";
import { HttpError } from "../../support/errors.js";
import { createInbox } from "../inbox.js";
import { cleanUrl, withoutFragment } from "../text.js";

const MAX_QUEUED = 500;
const MAX_QUEUED_PER_HOST = 50;

/** Webmention, section 3.2.1: checks a request, and queues it to be verified. */
export function createMentionReceiver(db: Db) {
  const queue = createMentionQueue(db);
  const inbox = createInbox(db);
  const replies = createReplyStore(db);
  return {
    receive(edition: Edition, givenSource = "", givenTarget = ""): void {
      const source = cleanUrl(withoutFragment(givenSource.trim()));
      const target = cleanUrl(givenTarget.trim());
      if (!source || !target) throw new HttpError(400, "Give source and target, each as an absolute http or https URL");
      if (source === withoutFragment(target)) throw new HttpError(400, "The source and the target are the same page");
      const entry = entryAtUrl(edition, target);
      if (!entry) throw new HttpError(400, "The target is not an entry of this site");
      if (!isOpenToReplies(entry) && !replies.bySource(entry.identity, source))
        throw new HttpError(400, "The target does not accept replies");
      const { host } = new URL(source);
      if (inbox.isBlocked({ sender: host, url: source })) throw new HttpError(400, "This source is not accepted");
      const { all, ofHost } = queue.lengths(host);
      if (all >= MAX_QUEUED || ofHost >= MAX_QUEUED_PER_HOST)
        throw new HttpError(429, "Too many mentions are waiting; try again later", { "Retry-After": "600" });
      queue.add({ entry: entry.identity, source, target, host }, Date.now());
    },
  };
}
