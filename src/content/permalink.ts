import { posix } from "node:path";
import { decodePath, splitSuffix } from "../support/urls.js";

export const PERMALINK_TOKENS = [
  "year",
  "short_year",
  "month",
  "i_month",
  "day",
  "i_day",
  "y_day",
  "hour",
  "minute",
  "second",
  "slug",
  "title",
  "title_slug",
  "slug_or_title",
  "categories",
  "section",
  "sections",
] as const;

export type PermalinkValues = Record<(typeof PERMALINK_TOKENS)[number], string>;

const TOKEN = /:([a-z]+(?:_[a-z]+)*)/g;

const isToken = (name: string): name is keyof PermalinkValues => (PERMALINK_TOKENS as readonly string[]).includes(name);

export function unknownToken(pattern: string): string | undefined {
  return [...pattern.matchAll(TOKEN)].find(([, name = ""]) => !isToken(name))?.[0];
}

export function expandPermalink(pattern: string, values: PermalinkValues): string {
  return cleanPath(pattern.replace(TOKEN, (token, name: string) => (isToken(name) ? values[name] : token)));
}

export function dateValues(iso: string) {
  const [year = "", month = "", day = "", hour = "", minute = "", second = ""] = iso.split(/\D/);
  const dayOfYear =
    (Date.UTC(Number(year), Number(month) - 1, Number(day)) - Date.UTC(Number(year), 0, 0)) / 86_400_000;
  return {
    year,
    month,
    day,
    hour,
    minute,
    second,
    short_year: year.slice(2),
    i_month: month.replace(/^0/, ""),
    i_day: day.replace(/^0/, ""),
    y_day: iso && String(dayOfYear).padStart(3, "0"),
  };
}

/** A path on this site as an author wrote it: perhaps encoded, perhaps a whole URL, perhaps with no first slash. */
export function sitePath(written: string): string {
  const [path] = splitSuffix(written.trim().replace(/^https?:\/\/[^/]*/i, ""));
  return cleanPath(decodePath(path));
}

export function cleanPath(path: string): string {
  return posix
    .normalize(`/${path.replaceAll("\\", "/").replace(/\p{Cc}/gu, "")}`)
    .replace(/\/index\.html$/, "/")
    .normalize();
}
