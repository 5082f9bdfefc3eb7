import type { CountKind, CountStore } from "../db/counts.js";
import type { Edition } from "../pages/edition.js";
import { labelOf } from "../pages/entries/view.js";
import { dayOf } from "./days.js";

export interface Period {
  days: number;
  /** An entry's id or a list's path. If set, the views and the referrers are only that page's. */
  page?: string;
  limit?: number;
}

/** `id` is an entry's id or a list's path. */
export function describePage(store: CountStore, edition: Edition, id: string) {
  const entry = id.startsWith("/") ? undefined : edition.catalog.entryWithIdentity(id);
  const path = entry?.url ?? (id.startsWith("/") ? id : store.lastUrlOf(id));
  return { url: edition.href(path ?? "/"), title: entry ? labelOf(entry) : null, id };
}

export function summarise(store: CountStore, edition: Edition, { days, page, limit }: Period, now = Date.now()) {
  const from = dayOf(now, days - 1);
  const top = (kind: CountKind) => store.byName(kind, from).slice(0, limit);
  const daily = (kind: CountKind, since = from, name?: string) =>
    new Map(store.byDay(kind, since, name).map(({ name: day, count }) => [day, count]));
  const describe = (id: string) => describePage(store, edition, id);

  const views = page ? daily("view", from, page) : daily("total");
  const referrers = page ? store.referrersOf(page, from).slice(0, limit) : top("referrer");
  const downloads = daily("download");
  const readers = daily("readers", dayOf(now, days));
  const aggregated = daily("aggregator", dayOf(now, days));
  const subscribersOn = (day: string) => (readers.get(day) ?? 0) + (aggregated.get(day) ?? 0);
  // Today is incomplete, so yesterday's figure is used unless today's is higher.
  const day = subscribersOn(dayOf(now)) >= subscribersOn(dayOf(now, 1)) ? dayOf(now) : dayOf(now, 1);
  return {
    from,
    to: dayOf(now),
    views: [...views.values()].reduce((sum, count) => sum + count, 0),
    subscribers: subscribersOn(day),
    pages: top("view").map(({ name, count }) => ({ ...describe(name), views: count })),
    referrers: referrers.map(({ name, count }) => ({ host: name, views: count })),
    searches: top("search").map(({ name, count }) => ({ query: name, count })),
    episodes: top("download").map(({ name, count }) => ({ ...describe(name), downloads: count })),
    aggregators: store
      .byName("aggregator", day, day)
      .slice(0, limit)
      .map(({ name, count }) => ({ name, subscribers: count })),
    days: Array.from({ length: days }, (_, at) => dayOf(now, days - 1 - at)).map((day) => ({
      day,
      views: views.get(day) ?? 0,
      downloads: downloads.get(day) ?? 0,
      subscribers: subscribersOn(day),
    })),
  };
}

export type Summary = ReturnType<typeof summarise>;
