import { type Db, queries } from "./open.js";

export interface KeyRow {
  id: string;
  name: string;
  hash: string;
  /** Joined by commas. */
  scopes: string;
  createdAt: number;
  usedAt: number | null;
}

const COLUMNS = "id, name, hash, scopes, created_at AS createdAt, used_at AS usedAt";

export function createKeyStore(db: Db) {
  const sql = queries(db);
  return {
    find: (id: string) => sql.one<KeyRow>(`SELECT ${COLUMNS} FROM keys WHERE id = ? AND revoked_at IS NULL`, id),

    list: (now: number) =>
      sql.all<KeyRow & { pastes: number }>(
        `SELECT ${COLUMNS},
           (SELECT count(*) FROM pastes WHERE key_id = keys.id AND (expires_at IS NULL OR expires_at > ?)) AS pastes
         FROM keys WHERE revoked_at IS NULL ORDER BY name`,
        now,
      ),

    /** False when the name is taken. */
    add: ({ id, name, hash, scopes, createdAt }: Omit<KeyRow, "usedAt">): boolean =>
      sql.run(
        "INSERT OR IGNORE INTO keys (id, name, hash, scopes, created_at) VALUES (?, ?, ?, ?, ?)",
        id,
        name,
        hash,
        scopes,
        createdAt,
      ).changes > 0,

    revoke: (name: string, now: number): boolean =>
      sql.run("UPDATE keys SET revoked_at = ?, hash = '' WHERE name = ? AND revoked_at IS NULL", now, name).changes > 0,

    markUsed(id: string, now: number): void {
      sql.run("UPDATE keys SET used_at = ? WHERE id = ?", now, id);
    },
  };
}

export type KeyStore = ReturnType<typeof createKeyStore>;
