import { setTimeout } from "node:timers/promises";
import { createQueue } from "../../support/queue.js";

export interface Pace {
  /** The pause between one host's answer and the next request to it. */
  gapMs: number;
  /** The number of requests in progress, to all hosts together. */
  atOnce: number;
  sleep(ms: number): Promise<unknown>;
}

export const POLITE: Pace = { gapMs: 500, atOnce: 8, sleep: (ms) => setTimeout(ms) };

export interface Host {
  /** Waits for the host's gap, or for `waitMs` if that is longer, and then for a free place. */
  send<T>(request: () => Promise<T>, waitMs?: number): Promise<T>;
  /** Why the host is asked nothing more in this run. */
  givenUp?: string;
  timeoutsInARow: number;
}

function createLimit(size: number) {
  const waiting: (() => void)[] = [];
  let free = size;
  return async <T>(task: () => Promise<T>): Promise<T> => {
    if (free > 0) free -= 1;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free += 1;
    }
  };
}

/** Returns a function that runs one task at a time for each host. A host that is waiting holds up no other. */
export function createHosts({ gapMs, atOnce, sleep }: Pace) {
  const limit = createLimit(atOnce);
  const hosts = new Map<string, { host: Host; inTurn: ReturnType<typeof createQueue> }>();

  function createHost(): Host {
    let isFirst = true;
    return {
      timeoutsInARow: 0,
      async send(request, waitMs = 0) {
        if (!isFirst) await sleep(Math.max(gapMs, waitMs));
        isFirst = false;
        return limit(request);
      },
    };
  }

  return <T>(name: string, task: (host: Host) => Promise<T>): Promise<T> => {
    const known = hosts.get(name) ?? { host: createHost(), inTurn: createQueue() };
    hosts.set(name, known);
    return known.inTurn(() => task(known.host));
  };
}
