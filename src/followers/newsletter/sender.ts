import { readMailbox } from "../../content/mail-address.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import { confirmMessage, postMessage, tokenUrl } from "../../pages/mail/messages.js";
import { createMailer, type Mail, NO_SMTP } from "../../remote/mail.js";
import { fingerprint } from "../../support/hash.js";
import type { Parcel, Sender, SenderParts } from "../outbox/senders.js";
import { noticeMessage } from "./notices.js";
import { outcomeOfRefusal } from "./refusals.js";
import type { OwnMail } from "./subscriptions.js";

/** A server that knows none of the addresses is more likely set up wrongly. */
const MOST_ENDED_IN_A_ROW = 5;

export function createSender({ db, mail }: SenderParts): Sender {
  const subscribers = createSubscriberStore(db);
  const mailer = mail.url ? createMailer(mail.url, mail.dkim) : undefined;

  let endedInARow = 0;

  /** Null for one that is no longer wanted. */
  function contentOf({ delivery, edition, entry: announced }: Parcel): Partial<Mail> | null {
    const own = delivery.message === null ? undefined : (JSON.parse(delivery.message) as OwnMail);
    const subscriber = subscribers.find(delivery.recipient);
    const automatic = { headers: { "Auto-Submitted": "auto-generated" } };
    if (own?.is === "notice") {
      const notice = noticeMessage(db, edition);
      return notice && { ...notice, ...automatic };
    }
    if (own?.is === "confirm")
      return subscriber?.confirmToken ? { ...confirmMessage(edition, subscriber.confirmToken), ...automatic } : null;

    const entry = own ? edition.catalog.entryWithIdentity(own.entry) : announced;
    if (!entry || (!own && subscriber?.state !== "subscribed")) return null;
    const token = own ? "test" : (subscriber?.token ?? "");
    const whole = (value: string) => ({ prepared: true, value });
    const headers = {
      "List-Id": whole(`<newsletter.${new URL(edition.origin).hostname}>`),
      // RFC 8058. Folding the address would put a space into it.
      "List-Unsubscribe": whole(`<${tokenUrl(edition, "unsubscribe", token)}>`),
      "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
      Precedence: "bulk",
    };
    return { ...postMessage(edition, entry, token), headers, replyTo: edition.settings.email || undefined };
  }

  return {
    async send(parcel) {
      const { id, recipient: to, createdAt, announcement } = parcel.delivery;
      const { newsletter, replies, title } = parcel.edition.settings;
      const [content, from] = [contentOf(parcel), readMailbox(newsletter?.from ?? replies?.notify ?? "")];
      if (!content || !from) return { is: "skipped" };
      if (!mailer) throw new Error(NO_SMTP);
      // The same on each try, so that a mailbox can tell a repeat.
      const about = parcel.announcement?.entry ?? `${id} ${createdAt}`;
      const messageId = `<${fingerprint(`${about} ${to}`)}@${from.address.split("@")[1]}>`;
      try {
        await mailer.send({ ...content, to, messageId, from: { ...from, name: from.name || title } });
        endedInARow = 0;
        return { is: "sent" };
      } catch (error) {
        const outcome = outcomeOfRefusal(error);
        if (!outcome.endsSubscription || announcement === null) return outcome;
        if (endedInARow >= MOST_ENDED_IN_A_ROW) return { is: "later", error: outcome.error };
        endedInARow += 1;
        subscribers.setState(to, "refused", Date.now());
        return outcome;
      }
    },
    close: () => mailer?.close(),
  };
}
