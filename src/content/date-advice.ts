import { DateTime } from "luxon";
import { DateError, parseDate } from "./dates.js";

const NUMERIC_DAY = /(?<![\d:])(\d{1,4})[-/. ]+(\d{1,2})[-/. ]+(\d{1,4})(?![\d:])/;
const IST = { "+05:30": "India", "+01:00": "Ireland", "+02:00": "Israel" };

function isReadable(text: string): boolean {
  try {
    return Boolean(parseDate(text, "UTC"));
  } catch (thrown) {
    if (thrown instanceof DateError) return false;
    throw thrown;
  }
}

/** RFC 5322, section 4.3. */
const fullYear = (digits: string) => Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 50 ? 2000 : 1900);

/** Lists each date that three numbers could mean, keeping the time of day. */
function readingsOfDay(text: string): string[] {
  const [written, first = "", second = "", third = ""] = NUMERIC_DAY.exec(text) ?? [];
  if (!written) return [];
  const orders =
    first.length > 2
      ? [
          [first, second, third],
          [first, third, second],
        ]
      : [[third, first, second], [third, second, first], ...(third.length > 2 ? [] : [[first, second, third]])];
  return orders.flatMap(([year = "", month, day]) => {
    const date = DateTime.utc(fullYear(year), Number(month), Number(day), { locale: "en" });
    if (!date.isValid) return [];
    const whole = text.replace(written, date.toISODate());
    return `${isReadable(whole) ? whole : date.toISODate()} for ${date.toFormat("d MMMM")}`;
  });
}

function readingsOfZone(text: string): string[] {
  return Object.entries(IST).flatMap(([offset, country]) => {
    const whole = text.replace(/\bist\b/i, offset);
    return whole !== text && isReadable(whole) ? `${whole} for ${country}` : [];
  });
}

/** Suggests how to write an unreadable date. The examples use the author's own values, because they will be copied. */
export function dateAdvice(written: string): string {
  const text = written.normalize("NFKC");
  const zones = readingsOfZone(text);
  const readings = new Set(zones.length > 0 ? zones : readingsOfDay(text));
  if (readings.size > 0) return `write it as ${[...readings].join(", or ")}`;
  const year = /(?<!\d)[12]\d{3}(?!\d)/.exec(text)?.[0] ?? "YYYY";
  return `write it as ${year}-MM-DD, or ${year}-MM-DD HH:MM`;
}
