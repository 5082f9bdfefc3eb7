import { DateTime, IANAZone } from "luxon";
import { dateAdvice } from "../content/date-advice.js";
import { DateError, type Moment, parseDate } from "../content/dates.js";
import type { Value } from "../content/front-matter/field.js";
import { type Finding, warning } from "../content/problems.js";
import type { Page } from "../content/reading.js";
import { textAt } from "./data.js";
import type { Given } from "./generator.js";

export const zoneOf = ({ timezone }: Given, own: string | undefined): string =>
  timezone ?? (own && IANAZone.isValidZone(own) ? own : "UTC");

export const lineOf = ({ fields }: Page, key: string): number =>
  fields.find((field) => field.key.toLowerCase() === key.toLowerCase())?.line ?? 1;

/** Returns null for no date. An unreadable date is only a warning, because the engine may have ignored it too. */
export function dateOf(value: Value | undefined, zone: string, findings: Finding[] = [], line = 1): Moment | null {
  const text = textAt(value);
  try {
    return text === undefined ? null : parseDate(text, zone);
  } catch (error) {
    if (!(error instanceof DateError)) throw error;
    findings.push(warning(line, `the date "${text}" ${error.message}, so it is ignored; ${dateAdvice(text ?? "")}`));
    return null;
  }
}

/** Python and JavaScript read `03/04/2021` as a day in March. */
export const monthFirst = (value: Value | undefined): string | undefined =>
  textAt(value)?.replace(/^(0?\d|1[0-2])[/.-](\d\d?)[/.-](\d{4})/, "$3-$1-$2");

/** The date and time in the moment's own offset. */
export const clockOf = ({ iso }: Moment): DateTime => DateTime.fromISO(iso, { setZone: true, locale: "en" });

const STRFTIME: Record<string, string> = {
  ...{ Y: "yyyy", y: "yy", m: "MM", "-m": "M", d: "dd", "-d": "d", j: "ooo", H: "HH", M: "mm", S: "ss" },
  ...{ b: "MMM", B: "MMMM", a: "EEE", A: "EEEE", G: "kkkk", V: "WW", u: "E" },
};

export const strftime = (date: Moment, pattern: string): string =>
  pattern.replace(/%(-?[a-zA-Z])/g, (all, code: string) =>
    STRFTIME[code] ? clockOf(date).toFormat(STRFTIME[code]) : all,
  );

const GO_LAYOUT: Record<string, string> = {
  ...{
    January: "MMMM",
    Jan: "MMM",
    Monday: "EEEE",
    Mon: "EEE",
    "2006": "yyyy",
    "002": "ooo",
    "-07:00": "ZZ",
    "-0700": "ZZZ",
  },
  ...{ "01": "MM", "02": "dd", "03": "hh", "04": "mm", "05": "ss", "06": "yy", "15": "HH", "1": "M", "2": "d" },
};

/** A Go layout is an example: it shows how one fixed reference date would be written. */
export const goFormat = (date: Moment, layout: string): string =>
  layout.replace(/January|Jan|Monday|Mon|2006|002|-07:?00|0[1-6]|15|[12]/g, (part) =>
    clockOf(date).toFormat(GO_LAYOUT[part] ?? ""),
  );
