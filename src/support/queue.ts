/** Runs tasks one at a time, in order. A failure affects only its own caller. */
export function createQueue() {
  let last: Promise<unknown> = Promise.resolve();
  return <T>(task: () => Promise<T>): Promise<T> => {
    const result = last.then(task);
    last = result.catch(() => {});
    return result;
  };
}

/** Callers that ask for the same key while it is being made share one attempt. */
export function createSingleFlight<T>() {
  const running = new Map<string, Promise<T>>();
  return (key: string, task: () => Promise<T>): Promise<T> => {
    const result = running.get(key) ?? task().finally(() => running.delete(key));
    running.set(key, result);
    return result;
  };
}
