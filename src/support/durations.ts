export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;

const UNITS: [RegExp, number][] = [
  [/^ms$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, MINUTE],
  [/^(?:h|hrs?|hours?)$/, HOUR],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|weeks?)$/, 7 * DAY],
  [/^(?:mo|months?)$/, 30 * DAY],
  [/^(?:y|years?)$/, 365 * DAY],
];
const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)\s*/g;

/** Reads `30s` or `1h 30min` as milliseconds. NaN for anything else. */
export function parseDuration(text: string): number {
  const parts = text.length <= 64 ? [...text.matchAll(PART)] : [];
  if (parts.length === 0 || parts.map(([part]) => part).join("") !== text) return Number.NaN;
  return parts.reduce(
    (sum, [, amount, unit = ""]) =>
      sum + Number(amount) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN),
    0,
  );
}
