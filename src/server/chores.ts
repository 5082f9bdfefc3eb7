import { HOUR } from "../support/durations.js";
import { messageOf } from "../support/errors.js";
import type { Log } from "./log.js";

const EVERY_MS = 1000;

/**
 * Runs small tasks every second. Each is keyed by its failure message, which is logged once. Returns a stop function.
 */
export function startChores(chores: Record<string, () => unknown>, log: Log): () => Promise<void> {
  const failing = new Map<string, string>();
  let round: Promise<void> | undefined;

  async function doAll(): Promise<void> {
    for (const [meaning, chore] of Object.entries(chores)) {
      try {
        await chore();
        failing.delete(meaning);
      } catch (error) {
        if (failing.get(meaning) !== messageOf(error)) log.error({ err: error }, meaning);
        failing.set(meaning, messageOf(error));
      }
    }
  }

  const timer = setInterval(() => {
    round ??= doAll().finally(() => {
      round = undefined;
    });
  }, EVERY_MS);
  return async () => {
    clearInterval(timer);
    await round;
  };
}

/** Makes a chore that runs at the start, and then once an hour. */
export function everyHour(chore: () => unknown): () => unknown {
  let dueAt = 0;
  return () => {
    if (performance.now() < dueAt) return undefined;
    dueAt = performance.now() + HOUR;
    return chore();
  };
}
