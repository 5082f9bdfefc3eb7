/**
 * Records the queries that a page is made from. If they give the same results on a later edition that has the same
 * settings and templates, the page is the same too, and need not be rendered again.
 */
import type { CatalogEntry } from "../db/catalog.js";
import { fingerprint } from "../support/hash.js";
import type { Edition } from "./edition.js";

/** Each query, as the JSON of its name and arguments, and a digest of its result. */
export type Reads = [call: string, digest: string][];

type Query = (edition: Edition, ...args: never[]) => unknown;

/** Marks a call that a remembered value was made from. It is run once for an edition, however many pages depend on it. */
const SHARED = "=";

const queries = new Map<string, Query>();
let results: Map<string, unknown> | undefined;

function noting<T>(into: typeof results, work: () => T): T {
  const outer = results;
  results = into;
  try {
    return work();
  } finally {
    results = outer;
  }
}

/** The queries that `read` makes are not recorded, because its own result is compared. */
function note<T>(name: string, args: unknown[], read: () => T): T {
  if (!results) return read();
  const result = noting(undefined, read);
  results.set(JSON.stringify([name, ...args]), result);
  return result;
}

/**
 * Makes a page depend on a function's result, and not on the queries behind it. Use it where those change much more
 * often. The arguments and the result must be plain JSON.
 */
export function asQuery<Args extends unknown[], T>(read: (edition: Edition, ...args: Args) => T) {
  const name = String(queries.size);
  queries.set(name, read as unknown as Query);
  return (edition: Edition, ...args: Args): T => note(name, args, () => read(edition, ...args));
}

/** Records each call of a part of an edition, such as its catalog. `partOf` finds that part in another edition. */
export function recorded<Part extends object>(prefix: string, part: Part, partOf: (edition: Edition) => unknown): Part {
  const methods = Object.entries(part).map(([key, method]) => {
    const name = `${prefix}.${key}`;
    const find = (edition: Edition) => (partOf(edition) as Record<string, (...args: unknown[]) => unknown>)[key];
    if (typeof method !== "function") return [key, recorded(name, method, find)];
    queries.set(name, (edition, ...args) => find(edition)?.(...args));
    return [key, (...args: unknown[]) => note(name, args, () => method(...args))];
  });
  return Object.fromEntries(methods);
}

/** An edition's `remember`. A page that uses a remembered value depends on the queries that it was made from. */
export function createMemory(): Edition["remember"] {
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

/** An entry brings a digest of its own. */
function digestOf(result: unknown): string {
  const ownDigest = (item: unknown) => (item as Partial<CatalogEntry> | null | undefined)?.fingerprint;
  if (typeof result === "string") return fingerprint(result);
  const short = Array.isArray(result) ? result.map((item) => ownDigest(item) ?? item) : result;
  return ownDigest(result) ?? fingerprint(String(JSON.stringify(short)));
}

function digestOn(edition: Edition, call: string): string {
  if (call.startsWith(SHARED)) return edition.remember(call, () => digestOn(edition, call.slice(SHARED.length)));
  const [name, ...args] = JSON.parse(call) as [string, ...never[]];
  return digestOf(queries.get(name)?.(edition, ...args));
}

/** Runs `work`. Its reads are digested only on request, which must be within the same `reading` of the editions. */
export function recordReads<T>(edition: Edition, work: () => T): [result: T, reads: () => Reads] {
  const own = new Map<string, unknown>();
  const reads = (): Reads =>
    [...own].map(([call, result]) => [call, call.startsWith(SHARED) ? digestOn(edition, call) : digestOf(result)]);
  return [noting(own, work), reads];
}

/** Keeps the page that is being rendered from outliving its edition, by a read that never holds. */
export const spoilReads = () => void results?.set("[]", null);

export const stillHold = (edition: Edition, reads: Reads): boolean =>
  reads.every(([call, digest]) => digestOn(edition, call) === digest);

/** A digest of what pages use without a query. */
export const frameOf = (edition: Edition): string =>
  edition.remember("frame", () =>
    fingerprint(JSON.stringify([edition.settings, edition.templates, edition.origin, edition.base])),
  );
