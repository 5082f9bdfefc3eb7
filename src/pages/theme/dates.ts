import { LRUCache } from "lru-cache";

/** The styles without a day or a year are for the archive, whose periods are Gregorian in every language. */
const DATE_STYLES: Record<string, Intl.DateTimeFormatOptions> = {
  long: { year: "numeric", month: "long", day: "numeric" },
  medium: { year: "numeric", month: "short", day: "numeric" },
  day: { month: "short", day: "numeric", calendar: "gregory" },
  month: { year: "numeric", month: "long", calendar: "gregory" },
  month_name: { month: "long", calendar: "gregory" },
  month_short: { month: "short", calendar: "gregory" },
};

const formats = new LRUCache<string, Intl.DateTimeFormat>({ max: 100 });

/** Formats the calendar day of an ISO date as it was written, whatever its offset. */
export function formatDate(language: string, iso: unknown, style = "long"): string {
  const day = String(iso).slice(0, 10);
  const time = Date.parse(day);
  if (Number.isNaN(time)) return "";
  if (style === "iso") return day;
  if (style === "rss") return new Date(String(iso)).toUTCString();
  const key = `${language} ${style}`;
  let format = formats.get(key);
  if (!format) {
    format = new Intl.DateTimeFormat([language, "en"], {
      ...(DATE_STYLES[style] ?? DATE_STYLES.long),
      timeZone: "UTC",
    });
    formats.set(key, format);
  }
  return format.format(time);
}
