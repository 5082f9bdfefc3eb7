import { setTimeout } from "node:timers/promises";
import type { Delivery, DeliveryStore } from "../../db/deliveries.js";
import { type Fetched, isTemporary, RefusedFetch } from "../../remote/client.js";
import { DAY, HOUR, MINUTE } from "../../support/durations.js";
import { messageOf } from "../../support/errors.js";
import { collapseSpaces, shorten } from "../../support/text.js";

/** A sender throws when the host itself cannot be used, which postpones all that waits for that host. */
export type Outcome =
  | { is: "sent" | "skipped" }
  | { is: "failed"; error: string }
  | { is: "later"; error: string; isOfHost?: boolean; wait?: number };

const BACKOFF = [5000, 30_000, 2 * MINUTE, 10 * MINUTE, HOUR, 3 * HOUR, 8 * HOUR];
const GIVE_UP_AFTER = 3 * DAY;
const MOST_HOSTS = 100;

export function outcomeOf({ status, headers }: Fetched): Outcome {
  const error = `it answers ${status}`;
  if (status < 400) return { is: "sent" };
  if (!isTemporary(status)) return { is: "failed", error };
  const asked = headers["retry-after"] ?? "";
  const wait = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  return { is: "later", error, isOfHost: status === 429 || wait > 0, wait: Math.min(DAY, wait || 0) };
}

export interface DispatchParts {
  store: DeliveryStore;
  send(delivery: Delivery): Promise<Outcome>;
  /** The least time between two deliveries to a host. */
  paceOf(host: string): number;
  warn(message: string): void;
}

/** Sends what is due: each host's in order and one at a time, and the hosts side by side. */
export function createDispatcher({ store, send, paceOf, warn }: DispatchParts) {
  const lanes = new Map<string, Promise<void>>();
  /** What was sent and could not be noted, as on a full disk. Until it is, nothing more goes to its host. */
  const unnoted = new Map<string, () => void>();
  let state: "open" | "closing" | "closed" = "open";

  function note({ id, host, channel, attempts }: Delivery, outcome: Outcome): void {
    const error = "error" in outcome ? shorten(collapseSpaces(outcome.error), 300) : null;
    if (outcome.is === "later") {
      const until = Date.now() + Math.max(outcome.wait ?? 0, BACKOFF[Math.min(attempts, BACKOFF.length - 1)] ?? 0);
      const giveUpBefore = attempts >= BACKOFF.length ? Date.now() - GIVE_UP_AFTER : 0;
      store.postpone({ id, host: outcome.isOfHost ? host : null, until, giveUpBefore, error: error ?? "" });
    } else store.end(id, outcome.is, error);
    // A mail server's answer may quote a subscriber's address.
    if (error) warn(`Delivery ${id} (${channel}, ${host}) failed: ${error.replace(/\S+@\S+/g, "[address]")}`);
  }

  async function drain(host: string): Promise<void> {
    while (state === "open") {
      unnoted.get(host)?.();
      unnoted.delete(host);
      const [delivery, began] = [store.next(host, Date.now()), Date.now()];
      if (!delivery) return;
      const outcome = await send(delivery).catch(
        (error): Outcome => ({
          is: error instanceof RefusedFetch ? "failed" : "later",
          error: messageOf(error),
          isOfHost: true,
        }),
      );
      if (isClosed()) return;
      unnoted.set(host, () => note(delivery, outcome));
      note(delivery, outcome);
      unnoted.delete(host);
      await setTimeout(outcome.is === "skipped" ? 0 : Math.max(0, began + paceOf(host) - Date.now()));
    }
  }
  const isClosed = () => state === "closed";

  function tick(): void {
    for (const host of state === "open" ? store.dueHosts(Date.now()) : []) {
      if (lanes.has(host) || lanes.size >= MOST_HOSTS) continue;
      const lane = drain(host).catch((error) => warn(`Deliveries to ${host} are paused: ${messageOf(error)}`));
      lanes.set(
        host,
        lane.finally(() => lanes.delete(host)),
      );
    }
  }

  return {
    tick,
    /** Gives what is in flight a moment to end, so that a restart need not repeat it. */
    async close(): Promise<void> {
      state = "closing";
      await Promise.race([Promise.all(lanes.values()), setTimeout(3000, null, { ref: false })]);
      state = "closed";
    },
  };
}
