import { cleanAddress, mailboxOf } from "../../content/mail-address.js";
import { AT_ONCE, createDeliveryStore } from "../../db/deliveries.js";
import { type Db, emptyLog } from "../../db/open.js";
import { createSubscriberStore, type Subscriber } from "../../db/subscribers.js";
import { DAY, HOUR } from "../../support/durations.js";
import { MAIL_HOST } from "../sending.js";

const MAX_ASKS = 3;
const MAX_ASKS_PER_HOUR = 100;
const LINK_LIFE = 7 * DAY;

/** A mail other than an announcement. */
export type OwnMail = { is: "confirm" } | { is: "test"; entry: string } | { is: "notice" };

export const queueMail = (db: Db, recipient: string, mail: OwnMail): number =>
  createDeliveryStore(db).add(
    { channel: "newsletter", host: MAIL_HOST, recipient, message: JSON.stringify(mail) },
    Date.now(),
    AT_ONCE,
  );

export const isLinkValid = (found?: Subscriber): boolean =>
  found?.state === "subscribed" || (found?.askedAt ?? 0) > Date.now() - LINK_LIFE;

export function createSubscriptions(db: Db) {
  const store = createSubscriberStore(db);

  return {
    /**
     * Mails a confirmation, unless the address was asked too recently or too often. An existing subscriber gets no mail
     * but the same response, so the form does not reveal who is subscribed.
     */
    ask(address: string): "asked" | "repeated" | "busy" {
      const now = Date.now();
      return store.atomically(() => {
        if (store.askedSince(now - HOUR) >= MAX_ASKS_PER_HOUR) return "busy";
        const { count, last } = store.asksOf(mailboxOf(address));
        if (count >= MAX_ASKS || last > now - DAY) return "repeated";
        const known = store.find(address);
        if (!known) store.add(address, "pending", now);
        const stored = known?.address ?? address;
        store.noteAsk(stored, now);
        if (known?.state !== "subscribed") queueMail(db, stored, { is: "confirm" });
        return "asked";
      });
    },

    linkedBy(action: "confirm" | "unsubscribe", token: string): Subscriber | undefined {
      if (action === "unsubscribe") return store.withToken(token);
      const found = store.withConfirmToken(token);
      return isLinkValid(found) ? found : undefined;
    },
    setState: ({ address, state: before }: Subscriber, state: Subscriber["state"]) =>
      void (state === before || store.setState(address, state, Date.now())),

    remove(written: string): boolean {
      const cleaned = cleanAddress(written) ?? written;
      const address = store.find(cleaned)?.address ?? cleaned;
      const isFound = store.remove(address);
      createDeliveryStore(db).removeFor(address);
      emptyLog(db);
      return isFound;
    },
  };
}
