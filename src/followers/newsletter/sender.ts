import { readMailbox } from "../../content/mail-address.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import { confirmMessage, postMessage, tokenUrl } from "../../pages/mail/messages.js";
import { createMailer, type Mail, NO_SMTP } from "../../remote/mail.js";
import { messageOf } from "../../support/errors.js";
import { fingerprint } from "../../support/hash.js";
import type { Outcome } from "../outbox/dispatch.js";
import type { Parcel, Sender, SenderParts } from "../outbox/senders.js";
import { noticeMessage } from "./notices.js";
import type { OwnMail } from "./subscriptions.js";

/** A refusal of us and not of the address. Taken for the latter, it would end every subscription. */
const OUR_FAULT = /\b5\.7\.\d|relay|auth|sender|spam|polic|block|quota|limit|sandbox|not verified/i;

export function outcomeOfRefusal(thrown: unknown): Outcome & { endsSubscription?: boolean } {
  const {
    responseCode: code = 0,
    command = "",
    response = "",
  } = thrown as { responseCode?: number; command?: string; response?: string };
  const error = response || messageOf(thrown);
  const isOfRecipient = command === "RCPT TO" && code !== 421 && code !== 530;
  if (isOfRecipient && (code < 500 || OUR_FAULT.test(response))) return { is: "later", error };
  if (isOfRecipient) return { is: "failed", error, endsSubscription: code !== 552 };
  if (command === "DATA" && code >= 500) return { is: "failed", error };
  return { is: "later", error, isOfHost: true };
}

export function createSender({ db, mail }: SenderParts): Sender {
  const subscribers = createSubscriberStore(db);
  const mailer = mail.url ? createMailer(mail.url, mail.dkim) : undefined;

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
      return subscriber ? { ...confirmMessage(edition, subscriber.token), ...automatic } : null;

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
      const messageId = `<${fingerprint(`${id} ${createdAt} ${to}`)}@${from.address.split("@")[1]}>`;
      try {
        await mailer.send({ ...content, to, messageId, from: { ...from, name: from.name || title } });
        return { is: "sent" };
      } catch (error) {
        const outcome = outcomeOfRefusal(error);
        if (outcome.endsSubscription && announcement !== null) subscribers.setState(to, "refused", Date.now());
        return outcome;
      }
    },
    close: () => mailer?.close(),
  };
}
