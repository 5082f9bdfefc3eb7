import type { Announcement } from "../db/announcements.js";
import type { CatalogEntry } from "../db/catalog.js";
import type { Delivery } from "../db/deliveries.js";
import type { Db } from "../db/open.js";
import type { Edition } from "../pages/edition.js";
import { type Client, type Fetched, isTemporary } from "../remote/client.js";
import type { Mailer } from "../remote/mail.js";

export const MAIL_HOST = "smtp";

export interface Deferral {
  is: "later";
  error: string;
  /**
   * `host` means that no message could have been sent, and `throttling` that the host asks for fewer.
   * When the cause is unclear it is `message`, which holds up nothing else.
   */
  cause: "message" | "host" | "throttling";
  wait?: number;
  /** The whole message was sent but no response came, so a retry may be a duplicate. */
  isUnconfirmed?: boolean;
}

/** `failed` is only for a refusal that is clearly about the recipient. */
export type Outcome = { is: "sent" | "skipped" } | { is: "failed"; error: string } | Deferral;

/** One delivery, with the site as it is now. `entry` is unset for a deletion, and both are unset for a single message. */
export interface DeliveryContext {
  delivery: Delivery;
  announcement?: Announcement;
  entry?: CatalogEntry;
  edition: Edition;
}

/** A sender has to read the edition before its first `await`, because a publish may replace it. */
export type Sender = (context: DeliveryContext) => Promise<Outcome>;

export interface SenderParts {
  db: Db;
  client: Client;
  mailer?: Mailer;
}

/** The outcome of an HTTP response. It may come from another host than the delivery's, such as a Webmention service. */
export function outcomeOf({ url, status, headers }: Fetched, { host }: Delivery): Outcome {
  const error = `the server returned status ${status}`;
  if (status < 400) return { is: "sent" };
  if (!isTemporary(status)) return { is: "failed", error };
  const asked = headers["retry-after"] ?? "";
  const wait = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  return { is: "later", error, cause: status === 429 && url.host === host ? "throttling" : "message", wait: wait || 0 };
}
