import { createQueue } from "./queue.js";

export class TimeLimitError extends Error {}

/** Runs tasks one at a time on a thread or process that starts when needed, and stops when it is idle or a task fails. */
export function startOnDemand<Helper extends { isRunning(): boolean; stop(): unknown }>(
  start: () => Helper,
  { idleMs, timeoutMs }: { idleMs: number; timeoutMs: number },
) {
  const inTurn = createQueue();
  let helper: Helper | undefined;
  let timer: NodeJS.Timeout | undefined;

  function stop(): void {
    clearTimeout(timer);
    helper?.stop();
    helper = undefined;
  }

  const run = <Result>(task: (helper: Helper) => Promise<Result>, isReusable = (_: Helper) => true) =>
    inTurn(async () => {
      clearTimeout(timer);
      if (helper && !(helper.isRunning() && isReusable(helper))) stop();
      helper ??= start();
      const timeout = new Promise<never>((_, reject) => {
        timer = setTimeout(() => reject(new TimeLimitError(`it takes more than ${timeoutMs / 1000} s`)), timeoutMs);
      });
      try {
        const result = await Promise.race([task(helper), timeout]);
        clearTimeout(timer);
        timer = setTimeout(stop, idleMs).unref();
        return result;
      } catch (error) {
        stop();
        throw error;
      }
    });

  return { run, stop };
}
