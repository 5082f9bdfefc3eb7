import type { ReplyStore } from "../db/replies.js";

interface Imported {
  entry: string;
  source: string;
  /** The `source` of the reply that it answers. */
  parent?: string;
  createdAt: number;
}

const BATCH = 500;

/**
 * Puts imported answers under their parents, once the whole file is read, since a parent may come after its answer.
 * It also covers the replies that an earlier run stored, so that running an interrupted import again completes it.
 */
export function createThreads(store: ReplyStore) {
  const keyOf = (entry: string, source: string) => `${entry} ${source}`;
  const seen = new Map<string, Imported>();
  /** The stored duplicates and placeholders that represent replies not stored under their own `source`. */
  const substitutes = new Map<string, number>();

  const parentOf = ({ entry, parent }: Imported) => (parent === undefined ? undefined : seen.get(keyOf(entry, parent)));
  const idOf = (entry: string, source: string) =>
    store.bySource(entry, source)?.id ?? substitutes.get(keyOf(entry, source));

  function isInCycle(reply: Imported): boolean {
    const above = new Set<Imported>();
    for (let next: Imported | undefined = reply; next; next = parentOf(next)) {
      if (above.has(next)) return true;
      above.add(next);
    }
    return false;
  }

  function adoptPlaceholder({ entry, source, parent }: Imported): void {
    const current = store.find(store.bySource(entry, source)?.parent ?? 0);
    if (current?.isDeleted && parent !== undefined && !idOf(entry, parent))
      substitutes.set(keyOf(entry, parent), current.id);
  }

  /** Each missing ancestor, whether it is deleted, spam or absent from the file, gets a placeholder. */
  function link(answer: Imported): void {
    const { entry } = answer;
    const stored = store.bySource(entry, answer.source);
    if (!stored || isInCycle(answer)) return;
    let child = stored.id;
    for (let next: Imported | undefined = answer; next?.parent !== undefined; next = parentOf(next)) {
      const existing = idOf(entry, next.parent);
      const id = existing ?? store.addPlaceholder({ entry, createdAt: (parentOf(next) ?? next).createdAt });
      if (id !== child) store.setParent(child, id);
      if (existing) break;
      substitutes.set(keyOf(entry, next.parent), id);
      child = id;
    }
    store.prune(stored.parent);
    store.noteChange(entry);
  }

  return {
    note: (reply: Imported) => void seen.set(keyOf(reply.entry, reply.source), reply),
    noteTwin: (entry: string, source: string, id: number) => void substitutes.set(keyOf(entry, source), id),

    linkAll(): void {
      const answers = [...seen.values()].filter(({ parent }) => parent !== undefined);
      answers.forEach(adoptPlaceholder);
      // Short transactions let the server write in between.
      for (let at = 0; at < answers.length; at += BATCH)
        store.atomically(() => answers.slice(at, at + BATCH).forEach(link));
    },
  };
}
