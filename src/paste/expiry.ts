import { HttpError } from "../support/errors.js";

const DAY = 86_400_000;
const UNITS: [RegExp, number][] = [
  [/^ms$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, 60_000],
  [/^(?:h|hrs?|hours?)$/, 3_600_000],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|weeks?)$/, 7 * DAY],
  [/^(?:mo|months?)$/, 30 * DAY],
  [/^(?:y|years?)$/, 365 * DAY],
];
const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)\s*/g;

/** A paste's life in milliseconds, or null for no end. */
export function parseExpiry(written: string | undefined): number | null {
  // A capital M is months in other paste bins, so it must not become minutes.
  const text = (written ?? "")
    .trim()
    .replace(/(?<=[\d ])M\b/g, "mo")
    .toLowerCase();
  if (text === "" || text === "never") return null;
  const spelt = /^[\d.]+$/.test(text) ? `${text}h` : text.slice(0, 65);
  const parts = [...spelt.matchAll(PART)];
  const life = parts.reduce(
    (sum, [, amount, unit = ""]) =>
      sum + Number(amount) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN),
    0,
  );
  if (text.length <= 64 && parts.map(([part]) => part).join("") === spelt && life >= 1 && life <= 36_500 * DAY)
    return Math.round(life);
  throw new HttpError(
    400,
    "The expiry cannot be read; write it as 30s, 10min, 2h, 3d, 1w or a number of hours, up to 100 years",
  );
}
