/** Notes the queries that are made of an edition while a page is rendered. reads.ts compares their results. */

type Query = (edition: never, ...args: never[]) => unknown;

/** Marks a call that a remembered value was made from. It is run once for an edition, however many pages depend on it. */
export const SHARED = "=";

/** How to run each query on any edition, by its name. */
export const queries = new Map<string, Query>();
let results: Map<string, unknown> | undefined;

/** Collects the calls that `work` makes, with their results. */
export function noting<T>(into: typeof results, work: () => T): T {
  const outer = results;
  results = into;
  try {
    return work();
  } finally {
    results = outer;
  }
}

/** The queries that `read` makes are not recorded, because its own result is compared. */
export function note<T>(name: string, args: unknown[], read: () => T): T {
  if (!results) return read();
  const result = noting(undefined, read);
  results.set(JSON.stringify([name, ...args]), result);
  return result;
}

/** Records each call of a part of an edition, such as its catalog. `partOf` finds that part in another edition. */
export function recorded<Edition, Part extends object>(
  prefix: string,
  part: Part,
  partOf: (edition: Edition) => unknown,
): Part {
  const methods = Object.entries(part).map(([key, method]) => {
    const name = `${prefix}.${key}`;
    const find = (edition: Edition) => (partOf(edition) as Record<string, (...args: unknown[]) => unknown>)[key];
    if (typeof method !== "function") return [key, recorded(name, method, find)];
    queries.set(name, (edition: Edition, ...args) => find(edition)?.(...args));
    return [key, (...args: unknown[]) => note(name, args, () => method(...args))];
  });
  return Object.fromEntries(methods);
}

/** An edition's `remember`. A page that uses a remembered value depends on the queries that it was made from. */
export function createMemory() {
  const memory = new Map<string, { value: unknown; calls: string[] }>();
  return <T>(key: string, make: () => T): T => {
    let known = memory.get(key);
    if (!known) {
      const own = new Map<string, unknown>();
      const value = noting(own, make);
      known = { value, calls: [...own.keys()].map((call) => (call.startsWith(SHARED) ? call : SHARED + call)) };
      memory.set(key, known);
    }
    for (const call of known.calls) results?.set(call, undefined);
    return known.value as T;
  };
}

/** Keeps the page that is being rendered from outliving its edition, by a read that never holds. */
export const spoilReads = () => void results?.set("[]", null);
