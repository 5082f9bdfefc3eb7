import { createDeliveryStore, type Delivery } from "../../db/deliveries.js";
import type { Db } from "../../db/open.js";
import { RefusedFetch } from "../../remote/client.js";
import { messageOf } from "../../support/errors.js";
import { collapseSpaces, shorten } from "../../support/text.js";
import type { Outcome } from "../sending.js";
import { createRetries } from "./retries.js";

const MAX_HOSTS = 100;
/** Microsoft 365 takes 30 mails a minute, which is the slowest of the common relays. */
const MAX_INTERVAL = 2000;
/** The interval doubles when a host throttles us. This factor undoes that in about 14 deliveries. */
const RECOVERY = 0.95;
const CLOSING_MS = 3000;

export interface DispatchParts {
  db: Db;
  send(delivery: Delivery): Promise<Outcome>;
  intervalOf(host: string): number;
  warn(message: string): void;
}

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms).unref());

function outcomeOfError(thrown: unknown): Outcome {
  const error = messageOf(thrown);
  return thrown instanceof RefusedFetch ? { is: "failed", error } : { is: "later", error, cause: "message" };
}

/** Sends what is due: one delivery at a time for each host, and the hosts in parallel. */
export function createDispatcher({ db, send, intervalOf, warn }: DispatchParts) {
  const store = createDeliveryStore(db);
  const retries = createRetries(db);
  const lanes = new Map<string, Promise<void>>();
  const slowed = new Map<string, number>();
  /** Outcomes that could not be saved, as on a full disk. Nothing is sent to the host until its outcome is saved. */
  const unrecorded = new Map<string, [Delivery, Outcome]>();
  let state: "open" | "closing" | "closed" = "open";
  const isClosed = () => state === "closed";

  function record(host: string): void {
    const [delivery, outcome] = unrecorded.get(host) ?? [];
    if (!delivery || !outcome) return;
    retries.record(delivery, outcome);
    unrecorded.delete(host);
    if (!("error" in outcome)) return;
    // An SMTP response may quote a subscriber's address.
    const error = shorten(collapseSpaces(outcome.error), 300).replace(/\S+@\S+/g, "[address]");
    warn(`Delivery ${delivery.id} (${delivery.channel}, ${host}) failed: ${error}`);
  }

  function nextInterval(host: string, outcome: Outcome): number {
    const min = intervalOf(host);
    const isThrottled = outcome.is === "later" && outcome.cause === "throttling";
    const interval = Math.min((slowed.get(host) ?? min) * (isThrottled ? 2 : RECOVERY), MAX_INTERVAL);
    if (interval > min) slowed.set(host, interval);
    else slowed.delete(host);
    return Math.max(interval, min);
  }

  async function drain(host: string): Promise<void> {
    record(host);
    while (state === "open") {
      const began = Date.now();
      const delivery = store.next(host, began);
      if (!delivery) return;
      const outcome = await send(delivery).catch(outcomeOfError);
      if (isClosed()) return;
      unrecorded.set(host, [delivery, outcome]);
      record(host);
      const interval = outcome.is === "skipped" ? 0 : nextInterval(host, outcome);
      await sleep(Math.max(0, interval - Math.abs(Date.now() - began)));
    }
  }

  return {
    tick(): void {
      for (const host of state === "open" ? store.dueHosts(Date.now()) : []) {
        if (lanes.has(host) || lanes.size >= MAX_HOSTS) continue;
        const lane = drain(host)
          .catch((error) => warn(`Deliveries to ${host} are paused: ${messageOf(error)}`))
          .finally(() => lanes.delete(host));
        lanes.set(host, lane);
      }
    },

    /** Waits briefly for deliveries in progress, so that a restart does not repeat them. */
    async close(): Promise<void> {
      state = "closing";
      await Promise.race([Promise.all(lanes.values()), sleep(CLOSING_MS)]);
      state = "closed";
    },
  };
}
