import { type Db, queries } from "./open.js";

export interface Block {
  id: number;
  /** A `sender` matches exactly. A `text` is a word or a host, in lower case. */
  kind: "sender" | "text";
  value: string;
  /** The name that is shown to the owner. */
  label: string;
}

export function createBlockStore(db: Db) {
  const sql = queries(db);
  return {
    all: () => sql.all<Block>("SELECT id, kind, value, label FROM blocks ORDER BY id"),
    add: (block: Omit<Block, "id">) =>
      void sql.run("INSERT OR IGNORE INTO blocks (kind, value, label) VALUES (@kind, @value, @label)", block),
    remove: (id: number): boolean => sql.run("DELETE FROM blocks WHERE id = ?", id).changes > 0,
  };
}
