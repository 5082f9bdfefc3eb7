const DAY_MS = 86_400_000;

/** The UTC day that is some days before a time, as YYYY-MM-DD. */
export const dayOf = (time: number, daysBefore = 0): string =>
  new Date(time - daysBefore * DAY_MS).toISOString().slice(0, 10);
