import type { OnStage, Stage } from "../plan/stage.js";
import { startThread, type Thread } from "../support/threads.js";
import type { ProgressMethods } from "./progress-thread.js";
import { note } from "./shared.js";

/** Work that finishes within this time does not start the thread. */
const QUICK_MS = 600;

export async function withProgress<T>(doing: string, work: (onStage: OnStage) => Promise<T>): Promise<T> {
  const began = Date.now();
  let stage: Stage = { doing };
  let thread: Thread<ProgressMethods> | undefined;
  const start = () => {
    thread ??= startThread("progress", { workerData: { stage, began } });
  };
  const timer = setTimeout(start, QUICK_MS);
  try {
    return await work((next) => {
      stage = next;
      if (thread) thread.notify("onStage", stage);
      else if (Date.now() - began > QUICK_MS) start();
    });
  } finally {
    clearTimeout(timer);
    await thread?.stop();
  }
}

/** Reports a loop's progress once a second, starting after the first second. */
export function progressOf(doing: string): (done: number, total: number) => void {
  let last = Date.now();
  return (done, total) => {
    if (Date.now() - last < 1000) return;
    last = Date.now();
    note(`${doing}: ${done} of ${total}`);
  };
}
