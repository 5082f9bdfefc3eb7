/** The part of an array's interface that a list on disk has too. Its items must be plain data, and must not be changed. */
export interface Spool<Item> extends Iterable<Item> {
  readonly length: number;
  push(item: Item): unknown;
  flatMap<Result>(change: (item: Item) => Result | readonly Result[]): Spool<Result>;
}

/** JSON values by key. Those with the same key stay in the order in which they were added. */
export interface Multimap<Item> {
  add(key: string, item: Item): void;
  get(key: string): readonly Item[];
}

/** Where a job keeps its intermediate results. db/scratch.ts keeps them on disk. */
export interface Scratch {
  spool<Item>(): Spool<Item>;
  multimap<Item>(): Multimap<Item>;
}

/** A plan of more paths is kept on disk. That is slower, but in memory each entry takes several KB. */
export const MAX_IN_MEMORY = 10_000;

export const SCRATCH_IN_MEMORY: Scratch = {
  spool: () => [],
  multimap<Item>() {
    const byKey = new Map<string, Item[]>();
    return {
      add: (key, item) => void (byKey.get(key)?.push(item) ?? byKey.set(key, [item])),
      get: (key) => byKey.get(key) ?? [],
    } satisfies Multimap<Item>;
  },
};

export function* inBatches<Item>(items: Iterable<Item>, size: number): Generator<Item[]> {
  const batch: Item[] = [];
  for (const item of items) if (batch.push(item) === size) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}
