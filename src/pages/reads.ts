/**
 * A page's reads are the queries that it was made from. If they give the same results on a later edition that has
 * the same settings and templates, the page is the same too, and need not be rendered again.
 */
import type { CatalogEntry } from "../db/catalog.js";
import { fingerprint } from "../support/hash.js";
import type { Edition } from "./edition.js";
import { note, noting, queries, SHARED } from "./recording.js";

/** Each query, as the JSON of its name and arguments, and a digest of its result. */
export type Reads = [call: string, digest: string][];

/**
 * Makes a page depend on a function's result, and not on the queries behind it. Use it where those change much more
 * often. The arguments and the result must be plain JSON.
 */
export function asQuery<Args extends unknown[], T>(read: (edition: Edition, ...args: Args) => T) {
  const name = String(queries.size);
  queries.set(name, (edition, ...args) => read(edition, ...(args as unknown as Args)));
  return (edition: Edition, ...args: Args): T => note(name, args, () => read(edition, ...args));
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
  return digestOf(queries.get(name)?.(edition as never, ...args));
}

/** Runs `work`. Its reads are digested only on request, which must be within the same `reading` of the editions. */
export function recordReads<T>(edition: Edition, work: () => T): [result: T, reads: () => Reads] {
  const own = new Map<string, unknown>();
  const reads = (): Reads =>
    [...own].map(([call, result]) => [call, call.startsWith(SHARED) ? digestOn(edition, call) : digestOf(result)]);
  return [noting(own, work), reads];
}

export const stillHold = (edition: Edition, reads: Reads): boolean =>
  reads.every(([call, digest]) => digestOn(edition, call) === digest);

/** A digest of what pages use without a query. */
export const frameOf = (edition: Edition): string =>
  edition.remember("frame", () =>
    fingerprint(JSON.stringify([edition.settings, edition.templates, edition.origin, edition.base])),
  );
