import { createDeliveryStore, type Delivery } from "../../db/deliveries.js";
import { createFailingHostStore, type FailingHost } from "../../db/failing-hosts.js";
import type { Db } from "../../db/open.js";
import { DAY, HOUR, MINUTE } from "../../support/durations.js";
import { collapseSpaces, shorten } from "../../support/text.js";
import { type Deferral, MAIL_HOST, type Outcome } from "../sending.js";

export const MAX_WAIT = DAY;
const BACKOFF = [5000, 30_000, 2 * MINUTE, 10 * MINUTE, HOUR, 3 * HOUR];
const LAST_BACKOFF = 8 * HOUR;
const MIN_PAUSE = 1000;
/** A host that refuses this many retries in a row is probably refusing everything. */
const REFUSALS_BEFORE_A_PAUSE = 10;
/** Limits the duplicates from a relay that accepts a mail and then drops the connection. */
export const MAX_UNCONFIRMED = 5;

/** Mail is kept longer, because its host is the owner's relay and a reader has no other way to get it. */
const limitsOf = (host: string) =>
  host === MAIL_HOST ? { maxPause: 10 * MINUTE, lifetime: 30 * DAY } : { maxPause: HOUR, lifetime: 3 * DAY };

/**
 * Records the outcomes of deliveries. A message's attempts and its host's pause are kept apart. Lifetimes are measured
 * in tries and pauses rather than by the clock, so the time that the server is down does not use them up.
 */
export function createRetries(db: Db) {
  const deliveries = createDeliveryStore(db);
  const hosts = createFailingHostStore(db);

  function pause(host: FailingHost, holds: FailingHost["holds"], wait: number, now: number): void {
    const { maxPause, lifetime } = limitsOf(host.host);
    const length = Math.max(wait, MIN_PAUSE, Math.min(4 * host.pausedFor, maxPause));
    hosts.save({ ...host, holds, pausedUntil: now + length, pausedFor: host.pausedFor + length, refusals: 0 });
    if (host.pausedFor >= lifetime) deliveries.giveUp(host.host, now - lifetime, host.error);
  }

  function defer(delivery: Delivery, { cause, error, wait: asked = 0, isUnconfirmed }: Deferral, now: number): void {
    const { id, attempts } = delivery;
    const wait = Math.min(asked, MAX_WAIT);
    const unconfirmed = delivery.unconfirmed + (isUnconfirmed ? 1 : 0);
    const healthy = { host: delivery.host, pausedUntil: 0, holds: "all", pausedFor: 0, refusals: 0 } as const;
    const host = { ...(hosts.find(delivery.host) ?? healthy), error };
    const isPaused = host.pausedUntil > now && host.holds === "all";

    if (cause !== "message") {
      // The message still goes to the back, in case it is the cause after all.
      deliveries.postpone({ id, attempts, unconfirmed, error, dueAt: now + MIN_PAUSE });
      if (!isPaused) pause(host, "all", wait, now);
      return;
    }

    const dueAt = now + Math.max(wait, BACKOFF[attempts] ?? LAST_BACKOFF);
    deliveries.postpone({ id, attempts: attempts + 1, unconfirmed, error, dueAt });
    if (unconfirmed >= MAX_UNCONFIRMED) deliveries.end(id, "failed", `${error}; the mail may have arrived`);
    else if ((attempts - BACKOFF.length) * LAST_BACKOFF >= limitsOf(host.host).lifetime)
      deliveries.end(id, "failed", error);

    // A refused first try says nothing about the host, since greylisting refuses every first try.
    if (attempts === 0 || isPaused) return;
    if (host.refusals + 1 >= REFUSALS_BEFORE_A_PAUSE) pause(host, "retries", 0, now);
    else hosts.save({ ...host, refusals: host.refusals + 1 });
  }

  const record = db.transaction((delivery: Delivery, outcome: Outcome, now: number) => {
    const error = "error" in outcome ? shorten(collapseSpaces(outcome.error), 300) : null;
    if (outcome.is === "later") return defer(delivery, { ...outcome, error: error ?? "" }, now);
    deliveries.end(delivery.id, outcome.is, error);
    if (outcome.is === "sent") hosts.remove(delivery.host);
  });

  return { record: (delivery: Delivery, outcome: Outcome) => record.immediate(delivery, outcome, Date.now()) };
}
