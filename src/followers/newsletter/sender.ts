import { readMailbox } from "../../content/mail-address.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import { confirmMessage, postMessage, tokenUrl } from "../../pages/mail/messages.js";
import { type Mail, NO_SMTP } from "../../remote/mail.js";
import { fingerprint } from "../../support/hash.js";
import type { DeliveryContext, Sender, SenderParts } from "../sending.js";
import { noticeMessage } from "./notices.js";
import { outcomeOfRefusal } from "./refusals.js";
import { isLinkValid, type OwnMail } from "./subscriptions.js";

/** A server that rejects every address is probably misconfigured. */
const MAX_REJECTIONS_IN_A_ROW = 5;

export function createSender({ db, mailer }: SenderParts): Sender {
  const subscribers = createSubscriberStore(db);
  let endedInARow = 0;

  /** Returns null if the mail is no longer needed. */
  function contentOf({ delivery, edition, entry: announced }: DeliveryContext): Partial<Mail> | null {
    const own = delivery.message === null ? undefined : (JSON.parse(delivery.message) as OwnMail);
    const subscriber = subscribers.find(delivery.recipient);
    const automatic = { headers: { "Auto-Submitted": "auto-generated" } };
    if (own?.is === "notice") {
      const notice = noticeMessage(db, edition);
      return notice && { ...notice, ...automatic };
    }
    if (own?.is === "confirm") {
      const token = isLinkValid(subscriber) && subscriber?.confirmToken;
      return token ? { ...confirmMessage(edition, token), ...automatic } : null;
    }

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

  return async (context) => {
    const { id, recipient: to, createdAt, announcement } = context.delivery;
    const { settings, origin } = context.edition;
    const content = contentOf(context);
    const from = readMailbox(settings.newsletter?.from ?? settings.replies?.notify ?? "");
    if (!content || !from) return { is: "skipped" };
    if (!mailer) return { is: "later", error: NO_SMTP, cause: "host" };
    // The Message-ID is the same on each attempt, so that a mailbox can recognise a duplicate.
    const about = context.announcement?.entry ?? `${id} ${createdAt}`;
    const messageId = `<${fingerprint(`${about} ${to}`)}@${from.address.split("@")[1]}>`;
    const mail = { ...content, to, messageId, from: { ...from, name: from.name || settings.title } };
    const failure = await mailer.send(mail, new URL(origin).hostname);
    if (!failure) {
      endedInARow = 0;
      return { is: "sent" };
    }
    const refusal = outcomeOfRefusal(failure, to);
    if (refusal.is === "later" || !refusal.endsSubscription || announcement === null) return refusal;
    if (endedInARow >= MAX_REJECTIONS_IN_A_ROW) return { is: "later", error: refusal.error, cause: "message" };
    endedInARow += 1;
    subscribers.setState(to, "refused", Date.now());
    return refusal;
  };
}
