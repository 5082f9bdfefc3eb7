import { DAY } from "../support/durations.js";

/** The UTC day that is some days before a time, as YYYY-MM-DD. */
export const dayOf = (time: number, daysBefore = 0): string =>
  new Date(time - daysBefore * DAY).toISOString().slice(0, 10);
