import { type Db, queries } from "./open.js";
import type { StoredEntry } from "./records.js";

/** All that a link needs to know of the entry that it leads to. */
export type Neighbour = Pick<StoredEntry, "path" | "url" | "identity" | "draft" | "opensAt">;

const CONDITIONS = {
  path: "path = ?",
  stem: "stem = ?",
  name: "name = ?",
  url: "loose_url = ?",
  alias: "id IN (SELECT entry FROM aliases WHERE loose_url = ?)",
  id: "identity = ?",
};

export type EntryKey = keyof typeof CONDITIONS;

/** The live entries, as a push that changes some others needs to know them. */
export function createNeighbourStore(db: Db) {
  const sql = queries(db);
  return {
    find: (kind: EntryKey, value: string): Neighbour[] =>
      sql
        .all<Neighbour>(
          `SELECT path, url, identity, draft, opens_at AS opensAt FROM entries WHERE +live = 1 AND ${CONDITIONS[kind]}`,
          value,
        )
        .map((row) => ({ ...row, draft: Boolean(row.draft) })),

    at(path: string): StoredEntry | undefined {
      const data = sql.value<string>("SELECT data FROM entries WHERE +live = 1 AND path = ?", path);
      return data === undefined ? undefined : (JSON.parse(data) as StoredEntry);
    },

    dependingOn: (key: string) =>
      sql.column<string>(
        "SELECT path FROM entries WHERE +live = 1 AND id IN (SELECT entry FROM dependencies WHERE key = ?)",
        key,
      ),
  };
}

export type NeighbourStore = ReturnType<typeof createNeighbourStore>;
