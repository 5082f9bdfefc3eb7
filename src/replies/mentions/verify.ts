import { createMentionQueue, type QueuedMention } from "../../db/mention-queue.js";
import type { Db } from "../../db/open.js";
import { createReplyStore } from "../../db/replies.js";
import { type Client, isTemporary, RefusedFetch } from "../../remote/client.js";
import { messageOf } from "../../support/errors.js";
import { startOnDemand } from "../../support/on-demand.js";
import { startThread } from "../../support/threads.js";
import { createInbox } from "../inbox.js";
import { withoutFragment } from "../text.js";
import type { ReaderMethods } from "./reader-thread.js";

const AT_ONCE = 4;
/** Untrusted pages are parsed on a thread with these limits, so that they cannot take time or memory from readers. */
const READER_TIME = { idleMs: 10_000, timeoutMs: 20_000 };
const READER_HEAP = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 96 };
const RETRY_MINUTES = [1, 10, 60, 360];
const ACCEPT = { accept: "text/html, application/xhtml+xml, text/plain;q=0.5, application/json;q=0.5" };

export function createMentionVerifier(db: Db, client: Client, log: (message: string) => void) {
  const queue = createMentionQueue(db);
  const replies = createReplyStore(db);
  const inbox = createInbox(db);
  const reader = startOnDemand(
    () => startThread<ReaderMethods>("mentions", { resourceLimits: READER_HEAP }),
    READER_TIME,
  );
  const busyHosts = new Set<string>();
  let isClosed = false;

  /** Returns the result for the log. A failure that should be retried is thrown. */
  async function verify({ entry, source, target, host }: QueuedMention): Promise<string> {
    const wants = (type: string) => /^$|^text\/|html|json|xml/i.test(type);
    const { url, status, headers, body, isCut } = await client.fetch(source, { headers: ACCEPT, wants });
    if (isTemporary(status)) throw new Error(`the server returned status ${status}`);
    if (status !== 200 && status !== 404 && status !== 410)
      return `is unchanged, because its source returned status ${status}`;
    const found = withoutFragment(url.href);
    const earlier = () => {
      const atSameUrl = replies.withUrl(entry, found);
      return (
        replies.bySource(entry, source) ??
        replies.bySource(entry, found) ??
        (atSameUrl?.source.startsWith(`${url.origin}/`) ? atSameUrl : undefined)
      );
    };
    // Anyone can send another URL of the entry as the target, which must not remove the existing mention.
    const targets = [target, earlier()?.target ?? target];
    const page = { url: url.href, type: headers["content-type"] ?? "", body, targets };
    const mention = status === 200 ? await reader.run(({ call }) => call("readMention", page)) : null;
    if (isClosed) return "";

    if (!mention) {
      const unwanted = isCut ? undefined : earlier();
      if (unwanted) inbox.withdraw(unwanted.id);
      return `is ${unwanted ? "removed" : "unchanged"}, because ${status === 200 ? "its source has no such link" : "its source is gone"}`;
    }
    const { published = Number.NaN, ...content } = mention;
    const createdAt = published > 0 && published < Date.now() ? published : Date.now();
    // On a bridge, blocking one person must not block them all.
    const sender = content.site && new URL(content.site).host !== host ? `${host} ${content.site}` : host;
    const receipt = inbox.receive({ ...content, entry, source: earlier()?.source ?? source, sender, createdAt });
    if (receipt === "full") throw new Error("too many replies are waiting");
    return receipt === "taken" ? "is verified" : "is blocked";
  }

  async function attempt(mention: QueuedMention): Promise<void> {
    let minutes: number | undefined;
    const outcome = await verify(mention).catch((error) => {
      minutes = error instanceof RefusedFetch ? undefined : RETRY_MINUTES[mention.attempts];
      return `is ${minutes ? `retried in ${minutes} min` : "abandoned"}: ${messageOf(error)}`;
    });
    if (isClosed) return;
    if (minutes) queue.postpone(mention.id, Date.now() + minutes * 60_000);
    else queue.remove(mention.id);
    log(`The Webmention from ${mention.source} ${outcome}`);
  }

  /** Starts the verifications that are due, one per host, without waiting for them. */
  function tick(): void {
    for (const mention of isClosed ? [] : queue.due(Date.now())) {
      if (busyHosts.has(mention.host) || busyHosts.size >= AT_ONCE) continue;
      busyHosts.add(mention.host);
      attempt(mention)
        .finally(() => busyHosts.delete(mention.host))
        .then(tick)
        .catch((error) => log(`A Webmention stays queued: ${messageOf(error)}`));
    }
  }

  return {
    tick,
    /** Verifications in progress stay queued. */
    close(): void {
      isClosed = true;
      reader.stop();
    },
  };
}
