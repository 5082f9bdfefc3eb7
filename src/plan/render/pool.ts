import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { DocumentRow } from "../../db/documents.js";
import { packaged } from "../../support/paths.js";
import { THREAD_LIMITS } from "../../support/thread-limits.js";
import { type RenderTask, renderBatch } from "./batch.js";

/** Each helper thread costs about 60 MB while it lives. */
export const HELPERS = Math.min(availableParallelism() - 1, 2);

/** Enough queued work to keep a helper busy while this thread writes to the database. */
const BATCHES_AHEAD = 5;

/** Renders batches here and on `helpers` more threads, which live only as long as the work. */
export async function renderAll(
  batches: AsyncIterable<RenderTask[]>,
  helpers: number,
  take: (rows: DocumentRow[]) => void,
): Promise<void> {
  const done: DocumentRow[][] = [];
  let failure: unknown;
  let wake = () => {};
  const threads = Array.from({ length: helpers }, () => {
    const worker = new Worker(packaged("dist", "plan", "render", "thread.js"), {
      resourceLimits: THREAD_LIMITS,
    });
    const thread = { worker, queued: 0 };
    worker.on("message", (rows: DocumentRow[]) => {
      thread.queued -= 1;
      done.push(rows);
      wake();
    });
    worker.on("error", (error) => {
      failure = error;
      wake();
    });
    return thread;
  });
  const collect = () => {
    if (failure) throw failure;
    for (const rows of done.splice(0)) take(rows);
  };

  try {
    for await (const batch of batches) {
      const idle = !batch.some(({ expand }) => expand) && threads.find(({ queued }) => queued < BATCHES_AHEAD);
      if (idle) {
        idle.queued += 1;
        idle.worker.postMessage(batch);
      } else done.push(renderBatch(batch));
      collect();
      if (helpers > 0) await setImmediate();
    }
    for (collect(); threads.some(({ queued }) => queued > 0); collect()) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  } finally {
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }
}
