import { hash, randomBytes } from "node:crypto";
import type { CountKind, CountStore } from "../db/counts.js";
import { dayOf } from "./days.js";
import type { Tally } from "./tally.js";

/** The limit for each kind of name that a client can invent. */
export const MAX_NAMES_PER_DAY = 200;
const MAX_ARRIVALS_PER_DAY = 1000;
const MAX_CLIENTS_PER_DAY = 100_000;
const DAYS_KEPT_DAILY = 92;
const DAYS_OF_CLIENT_NAMES = 400;

/** Writes the servers' tallies. It recognises today's clients by hashes whose salt is kept only in memory. */
export function createRecorder(store: CountStore) {
  const startDay = (day: string) => ({
    day,
    salt: randomBytes(16).toString("hex"),
    seen: new Set<number>(),
    readers: 0,
  });
  let today = startDay("");

  function isNew(client: string): boolean {
    const mark = Number.parseInt(hash("sha256", today.salt + client).slice(0, 12), 16);
    return !today.seen.has(mark) && today.seen.size < MAX_CLIENTS_PER_DAY && Boolean(today.seen.add(mark));
  }

  function withRoom(kind: CountKind, counts: [string, number][], max = MAX_NAMES_PER_DAY): [string, number][] {
    const names = new Set(counts.length > 0 ? store.names(kind, today.day) : []);
    return counts
      .toSorted((a, b) => b[1] - a[1])
      .filter(([name]) => names.has(name) || (names.size < max && names.add(name)));
  }

  function tidy(now: number): void {
    const month = `${dayOf(now, DAYS_KEPT_DAILY).slice(0, 8)}01`;
    for (const kind of ["view", "download", "referrer", "arrival", "search"] as const) store.mergeMonths(kind, month);
    for (const kind of ["referrer", "arrival", "search", "aggregator"] as const)
      store.forget(kind, dayOf(now, DAYS_OF_CLIENT_NAMES));
  }

  function write(tally: Tally, ownHost: string): void {
    const { day } = today;
    const own = ownHost.replace(/^www\./, "");
    const referrers = tally.referrer.filter(([host]) => host !== own);
    const arrivals = tally.arrival.filter(([name]) => !name.startsWith(`${own} `));
    for (const [name, count] of tally.view) store.add("view", day, name, count);
    const total = tally.view.reduce((sum, [, count]) => sum + count, 0);
    if (total > 0) store.add("total", day, "", total);
    for (const [name, count] of withRoom("referrer", referrers)) store.add("referrer", day, name, count);
    for (const [name, count] of withRoom("arrival", arrivals, MAX_ARRIVALS_PER_DAY))
      store.add("arrival", day, name, count);
    for (const [name, count] of withRoom("search", tally.search)) store.add("search", day, name.toWellFormed(), count);
    for (const [name, count] of withRoom("aggregator", tally.aggregator)) store.raise("aggregator", day, name, count);
    for (const [episode, listener] of tally.listeners) if (isNew(listener)) store.add("download", day, episode, 1);
    today.readers += tally.readers.filter(isNew).length;
    // After a restart the same readers come again, so the day keeps its highest figure.
    if (tally.readers.length > 0) store.raise("readers", day, "", today.readers);
  }

  return (tallies: Tally[], ownHost: string, now = Date.now()): void => {
    if (today.day !== dayOf(now)) {
      store.atomically(() => tidy(now));
      today = startDay(dayOf(now));
    }
    const filled = tallies.filter((tally) => Object.values(tally).some((list) => list.length > 0));
    if (filled.length === 0) return;
    store.atomically(() => {
      for (const tally of filled) write(tally, ownHost);
    });
  };
}
