import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { createQueue } from "./queue.js";

const IDLE_MS = 10_000;
const LIMITS = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 96 };

/**
 * Hands tasks, one at a time, to a thread that runs the module at `path` and ends when idle. Strangers' pages are
 * parsed there, so that neither their time nor their memory is taken from readers.
 */
export function createTaskThread<Task, Result>(path: string, timeoutMs: number) {
  const inTurn = createQueue();
  let worker: Worker | undefined;
  let idle: NodeJS.Timeout | undefined;

  function close(): void {
    clearTimeout(idle);
    void worker?.terminate();
    worker = undefined;
  }

  const run = (task: Task): Promise<Result> =>
    inTurn(async () => {
      clearTimeout(idle);
      worker ??= new Worker(path, { resourceLimits: LIMITS }).on("error", () => {});
      try {
        worker.postMessage(task);
        const [result] = await once(worker, "message", { signal: AbortSignal.timeout(timeoutMs) });
        idle = setTimeout(close, IDLE_MS).unref();
        return result;
      } catch (error) {
        close();
        throw error;
      }
    });

  return { run, close };
}
