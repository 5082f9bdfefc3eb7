import { DateTime, FixedOffsetZone, IANAZone, Info, type Zone } from "luxon";
import { meaningOf, ZONE_HOURS } from "./date-words.js";

/** An instant, and its ISO 8601 form in the offset that it was written in. */
export interface Moment {
  iso: string;
  time: number;
}

export class DateError extends Error {}

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const UNREADABLE = "is not a recognised date";
const CLOCK =
  /(?<![\d:])(\d{1,2})(?:[:h](\d{1,2})(?::(\d{1,2})(?:[.,](\d+))?)?(?:\s*([ap])\.?m\b\.?)?|\s*([ap])\.?m\b\.?)/;
/** The commonest spelling, limited to ranges in which every date is valid. */
const ISO_WITH_OFFSET =
  /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3])(?::[0-5]\d){2}(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)$/;
const OFFSET = /(?:\s*(?:gmt|utc?))?\s*([+-])(\d{1,2}?)(?::?(\d\d))?(?!\d)/;

/** Reads a date as people and programs write it. `timezone` applies when the text names no offset. */
export function parseDate(written: string, timezone: string): Moment {
  if (ISO_WITH_OFFSET.test(written)) return { iso: written.replace(/[+-]00:00$/, "Z"), time: Date.parse(written) };
  if (written.length > 120) throw new DateError(UNREADABLE);
  const text = normalise(written);
  const epoch = /^@?(\d{9,10})(?:\.?(\d{3}))?$/.exec(text);
  if (epoch) return momentAt(Number(epoch[1]) * 1000 + Number(epoch[2] ?? 0), timezone);

  const clock = CLOCK.exec(text);
  const before = clock ? text.slice(0, clock.index) : text;
  const after = clock ? text.slice(clock.index + clock[0].length) : "";
  const { zone, rest } = readZone(before, after, clock !== null);
  const wall = DateTime.fromObject({ ...readDay(rest), ...(clock && readClock(clock)) }, { zone: "utc", locale: "en" });
  if (!wall.isValid) throw new DateError("is an impossible date");
  return whenClocksShow(wall.toMillis(), zone ?? Info.normalizeZone(timezone));
}

/**
 * As in RFC 5545, section 3.3.5, an hour that is repeated or skipped takes the offset from before the change.
 * Luxon would start from today's offset, and so give another answer in summer than in winter.
 */
function whenClocksShow(wall: number, zone: Zone): Moment {
  const timeWith = (offset: number) => wall - Math.round(offset * MINUTE);
  const before = zone.offset(wall - DAY);
  const after = zone.offset(timeWith(before));
  const isPastChange = after !== before && zone.offset(timeWith(after)) === after;
  return toMoment(timeWith(isPastChange ? after : before), after);
}

export function momentAt(time: number, timezone: string): Moment {
  return toMoment(time, Info.normalizeZone(timezone).offset(time));
}

function toMoment(time: number, offset: number): Moment {
  const date = DateTime.fromMillis(time, { zone: FixedOffsetZone.instance(Math.round(offset)), locale: "en" });
  return { iso: date.toISO({ suppressMilliseconds: true }) ?? "", time };
}

function normalise(written: string): string {
  return written
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/\(.*\)|^[\s"'<[]+|[\s"'>]+$/g, "")
    .replace(
      /(\d+)\s*[時时]\s*(\d+)\s*分(?:\s*(\d+)\s*秒)?/,
      (_, hour, minute, second) => ` ${hour}:${minute}:${second ?? 0}`,
    )
    .replace(/[年月日년월일]/g, " ")
    .replace(
      /^(\d{4})(\d\d)(\d\d)(?:[t ]?(\d\d)(\d\d)(\d\d)?)?(?![\d.])/,
      (all, year, month, day, hour, minute, second) =>
        hour ? `${year}-${month}-${day} ${hour}:${minute}:${second ?? 0}` : `${all.slice(0, 4)}-${month}-${day}`,
    )
    .replace(
      /^(\d{4}-\d\d-\d\d)[t _](\d\d)[.-]?(\d\d)(?:[.-]?(\d\d))?(?![\d:])/,
      (_, day, hour, minute, second) => `${day} ${hour}:${minute}:${second ?? 0}`,
    )
    .replace(/^(\d{4}-\d\d-\d\d)\s*(?=z$|[+-]\d\d:?\d\d$)/, "$1 0:00")
    .trim();
}

function readClock([, hours, minutes, seconds, fraction, half = "", bareHalf = ""]: RegExpExecArray) {
  const meridiem = half || bareHalf;
  const hour = Number(hours);
  return {
    hour: meridiem && hour <= 12 ? (hour % 12) + (meridiem === "p" ? 12 : 0) : hour,
    minute: Number(minutes ?? 0),
    second: seconds === "60" ? 59 : Number(seconds ?? 0),
    millisecond: Number((fraction ?? "").padEnd(3, "0").slice(0, 3)),
  };
}

/** Extracts the time zone. A numeric offset overrides a zone name. */
function readZone(before: string, after: string, hasClock: boolean): { zone: Zone | null; rest: string } {
  let zone: Zone | null = null;
  let tail = after;
  // When the day follows the clock ("10:30 2020-02-19"), its dashes are not an offset.
  const offset = hasClock && /\d/.test(before) ? OFFSET.exec(after) : null;
  if (offset) {
    const hours = Number(offset[2]);
    const minutes = Number(offset[3] ?? 0);
    if (hours > 14 || minutes > 59) throw new DateError("has an impossible offset");
    zone = FixedOffsetZone.instance((offset[1] === "-" ? -1 : 1) * (hours * 60 + minutes));
    tail = after.replace(OFFSET, " ").replace(/\b[a-z]{1,2}[sd]t\b/, " ");
  }
  const rest = `${before} ${tail}`.replace(/[a-z]+(?:\/[a-z_-]+)*/g, (word) => {
    const hours = ZONE_HOURS.get(word);
    if (hours !== undefined) zone ??= FixedOffsetZone.instance(hours * 60);
    else if (word.includes("/") && IANAZone.isValidZone(word)) zone ??= IANAZone.create(word);
    else if (word === "ist") throw new DateError("is ambiguous, because several zones are called IST");
    else return word;
    return " ";
  });
  return { zone, rest };
}

function readDay(text: string): { year: number; month: number; day: number } {
  const meanings = (text.match(/\p{L}+/gu) ?? []).map(meaningOf);
  const months = meanings.filter((meaning): meaning is number => Boolean(meaning));
  const numbers = text.match(/\d+/g) ?? [];
  if (
    meanings.includes(null) ||
    months.length > 1 ||
    numbers.some((digits) => digits.length === 3 || digits.length > 4)
  ) {
    throw new DateError(UNREADABLE);
  }
  const yearAt = numbers.findIndex((digits) => digits.length === 4);
  const [month] = months;
  const [first = 1, second = 1] = numbers.filter((_, index) => index !== yearAt).map(Number);

  if (yearAt === -1) {
    if (numbers.length !== (month ? 2 : 3)) throw new DateError(UNREADABLE);
    if (!month) throw new DateError("is ambiguous, because its year has only two digits");
    // RFC 5322, section 4.3.
    return { year: second + (second < 50 ? 2000 : 1900), month, day: first };
  }
  const year = Number(numbers[yearAt]);
  if (numbers.length > (month ? 2 : 3) || year < 1000) throw new DateError(UNREADABLE);
  if (month) return { year, month, day: first };
  if (yearAt === 0 || numbers.length === 2) return { year, month: first, day: second };
  // Dates with dots have the day first.
  if (first > 12 || (second <= 12 && /\d\.\s?\d+\.\s?\d{4}/.test(text))) return { year, month: second, day: first };
  if (second > 12 || first === second) return { year, month: first, day: second };
  throw new DateError("is ambiguous, because either number could be the month");
}

const PATH_DATE = /(?:^|\/)(?:(\d{4})[-_./](\d\d?)[-_./](\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d))(?=$|[-_./ T])/g;

/** The last full date in a file's path or a URL, as `YYYY-MM-DD`. It may be impossible. */
export function dateInPath(path: string): string | null {
  const match = [...path.matchAll(PATH_DATE)].at(-1);
  if (!match) return null;
  const [year = "", month = "", day = ""] = match.slice(match[1] ? 1 : 4);
  // Eight digits that are not a valid date are just a number.
  if (!match[1] && (Number(month) > 12 || Number(day) > 31)) return null;
  return `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
}
