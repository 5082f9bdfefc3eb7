import { setTimeout } from "node:timers/promises";
import type { Db } from "./open.js";

const SLICE_MS = 30;

/**
 * Writes many items in short transactions with a pause after each. A running server writes on the thread that serves
 * its readers, so it must never wait long for the lock.
 */
export async function writeInBatches<Item>(db: Db, items: Item[], write: (item: Item) => void): Promise<void> {
  let next = 0;
  const writeSlice = db.transaction(() => {
    const end = performance.now() + SLICE_MS;
    do write(items[next++] as Item);
    while (next < items.length && performance.now() < end);
  });
  while (next < items.length) {
    const began = performance.now();
    writeSlice.immediate();
    if (next < items.length) await setTimeout(Math.min(performance.now() - began, 250));
  }
}
