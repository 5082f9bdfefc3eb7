import { LRUCache } from "lru-cache";

export interface Allowance {
  burst: number;
  perSecond: number;
}

export interface Throttle {
  /** Spends one token. Returns 0, or the seconds to wait when there is none. */
  take(client: string): number;
  refund(client: string): void;
}

const MAX_CLIENTS = 10_000;

export const NO_THROTTLE: Throttle = { take: () => 0, refund: () => {} };

/** A token bucket per client. The least recently seen clients are forgotten, so memory is bounded. */
export function createThrottle({ burst, perSecond }: Allowance, now: () => number = Date.now): Throttle {
  const buckets = new LRUCache<string, { tokens: number; at: number }>({ max: MAX_CLIENTS });
  return {
    take(client) {
      const at = now();
      const last = buckets.get(client) ?? { tokens: burst, at };
      const tokens = Math.min(burst, last.tokens + (Math.max(0, at - last.at) / 1000) * perSecond);
      if (tokens < 1) return Math.ceil((1 - tokens) / perSecond);
      buckets.set(client, { tokens: tokens - 1, at });
      return 0;
    },
    refund(client) {
      const bucket = buckets.peek(client);
      if (bucket) bucket.tokens += 1;
    },
  };
}
