import { DateTime, FixedOffsetZone, IANAZone } from "luxon";
import { MINUTE } from "../../support/durations.js";
import { textOf, type XmlRecord } from "../xml-records.js";
import { timeOf } from "./records.js";

/** The offset, in minutes, that the site had when an item was published. */
export function offsetOf(item: XmlRecord): number | undefined {
  const quarters = Math.round((timeOf(item, "wp:post_date") - timeOf(item, "wp:post_date_gmt")) / (15 * MINUTE));
  return Math.abs(quarters) <= 14 * 4 ? quarters * 15 + 0 : undefined;
}

const isoOf = (time: number, offset = 0, includeOffset = true) =>
  Number.isNaN(time)
    ? undefined
    : (DateTime.fromMillis(time, { zone: FixedOffsetZone.instance(offset) }).toISO({
        suppressMilliseconds: true,
        includeOffset,
      }) ?? undefined);

/** A draft has only a local time, which is read in the site's `timezone`. */
export function datesOf(item: XmlRecord): { date?: string; updated?: string } {
  const offset = offsetOf(item);
  const exact = timeOf(item, "wp:post_date_gmt");
  const local = isoOf(timeOf(item, "wp:post_date"), 0, false);
  const announced = Date.parse(textOf(item, "pubDate"));
  const date =
    (offset === undefined ? local : undefined) ?? isoOf(exact || (announced > 0 ? announced : Number.NaN), offset);
  return { date, updated: isoOf(timeOf(item, "wp:post_modified_gmt"), offset) };
}

const LARGE_ZONES =
  "UTC Europe/London Europe/Berlin Europe/Athens Europe/Moscow America/New_York America/Chicago America/Denver America/Los_Angeles " +
  "America/Sao_Paulo Asia/Tehran Asia/Kolkata Asia/Bangkok Asia/Shanghai Asia/Tokyo Australia/Sydney Pacific/Auckland";

/** The export does not name the time zone, so this picks the one that matches the most of the latest posts. */
export function zoneOf(offsets: Map<number, number>): string {
  const latest = [...offsets].sort(([a], [b]) => b - a).slice(0, 24);
  const hours = -(latest[0]?.[1] ?? 0) / 60;
  const fixed = `Etc/GMT${hours < 0 ? "" : "+"}${hours}`;
  let best = "UTC";
  let max = 0;
  for (const name of [...LARGE_ZONES.split(" "), fixed, ...Intl.supportedValuesOf("timeZone")]) {
    if (max === latest.length) break;
    const zone = IANAZone.create(name);
    const firstMiss = latest.findIndex(([time, offset]) => zone.offset(time) !== offset);
    const agreeing = firstMiss === -1 ? latest.length : firstMiss;
    if (agreeing > max) {
      best = name;
      max = agreeing;
    }
    // Each zone allocates a formatter of half a megabyte, so the search stops at a good match.
    if (name === fixed && max >= Math.min(6, latest.length)) break;
  }
  return best;
}
