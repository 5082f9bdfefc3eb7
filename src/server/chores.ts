import { messageOf } from "../support/errors.js";
import type { Log } from "./log.js";

const EVERY_MS = 1000;

/** Does small tasks every second, each named by what its failure means. A failure is logged once. Returns the way to stop. */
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
