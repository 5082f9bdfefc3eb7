import { DAY, parseDuration } from "../support/durations.js";
import { HttpError } from "../support/errors.js";

/** Returns a paste's lifetime in milliseconds, or null if it never expires. */
export function parseExpiry(written: string | undefined): number | null {
  // A capital M is months in other paste bins, so it must not become minutes.
  const text = (written ?? "")
    .trim()
    .replace(/(?<=[\d ])M\b/g, "mo")
    .toLowerCase();
  if (text === "" || text === "never") return null;
  const life = parseDuration(/^[\d.]+$/.test(text) ? `${text}h` : text);
  if (life >= 1 && life <= 36_500 * DAY) return Math.round(life);
  throw new HttpError(
    400,
    "The expiry cannot be read; write it as 30s, 10min, 2h, 3d, 1w or a number of hours, up to 100 years",
  );
}
