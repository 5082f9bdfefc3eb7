import { cleanAddress } from "../../content/mail-address.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { type Db, emptyLog } from "../../db/open.js";
import { createSubscriberStore, type Subscriber } from "../../db/subscribers.js";
import { DAY, HOUR } from "../../support/durations.js";
import { MAIL_HOST } from "../outbox/release.js";

const MOST_ASKS = 3;
const MOST_ASKS_AN_HOUR = 100;
const LINK_LIFE = 7 * DAY;

/** A mail that is no announcement. */
export type OwnMail = { is: "confirm" } | { is: "test"; entry: string } | { is: "notice" };

/** Tags after a plus, and Gmail's dots, all reach one person. */
export function mailboxOf(address: string): string {
  const [local = "", domain = ""] = address.toLowerCase().split("@");
  const bare = local.replace(/\+.*/, "");
  return /^(?:gmail|googlemail)\.com$/.test(domain) ? `${bare.replaceAll(".", "")}@gmail.com` : `${bare}@${domain}`;
}

export const queueMail = (db: Db, recipient: string, mail: OwnMail): number =>
  createDeliveryStore(db).add(
    { channel: "newsletter", host: MAIL_HOST, recipient, message: JSON.stringify(mail) },
    Date.now(),
  );

export function createSubscriptions(db: Db) {
  const store = createSubscriberStore(db);
  const mayConfirm = (found?: Subscriber) =>
    found?.state === "subscribed" || (found?.askedAt ?? 0) > Date.now() - LINK_LIFE;

  return {
    /** Mails a confirmation, unless that person has had enough. The answer does not tell who is subscribed. */
    ask(address: string): "asked" | "busy" {
      const [mailbox, now] = [mailboxOf(address), Date.now()];
      return store.atomically(() => {
        if (store.askedSince(now - HOUR) >= MOST_ASKS_AN_HOUR) return "busy";
        const { count, last } = store.asksOf(mailbox);
        if (store.find(address)?.state === "subscribed" || count >= MOST_ASKS || last > now - DAY) return "asked";
        store.add(address, mailbox, "pending", now);
        store.noteAsk(address, now);
        queueMail(db, address, { is: "confirm" });
        return "asked";
      });
    },

    /** The subscriber whose link this is, if it still works. */
    linkedBy(action: "confirm" | "unsubscribe", token: string): Subscriber | undefined {
      if (action === "unsubscribe") return store.withToken(token);
      const found = store.withConfirmToken(token);
      return mayConfirm(found) ? found : undefined;
    },
    setState: ({ address, state: before }: Subscriber, state: Subscriber["state"]) =>
      void (state === before || store.setState(address, state, Date.now())),

    /** Erases an address, with what was sent to it. */
    remove(written: string): boolean {
      const address = cleanAddress(written) ?? written;
      const isFound = store.remove(address);
      createDeliveryStore(db).removeFor(address);
      emptyLog(db);
      return isFound;
    },
  };
}
