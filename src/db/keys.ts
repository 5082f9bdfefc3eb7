import { type Db, queries } from "./open.js";

export interface KeyRow {
  id: string;
  name: string;
  hash: string;
  /** Joined by commas. */
  scopes: string;
  createdAt: number;
  usedAt: number | null;
  /** For an IndieAuth token: the id of the key that approved it, and the client's URL. */
  issuedBy: string | null;
  clientId: string | null;
}

const COLUMNS =
  "id, name, hash, scopes, created_at AS createdAt, used_at AS usedAt, issued_by AS issuedBy, client_id AS clientId";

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

    /** False when the name is taken, or the key that approved a token has been revoked. */
    add: (row: Omit<KeyRow, "usedAt">): boolean =>
      sql.run(
        `INSERT OR IGNORE INTO keys (id, name, hash, scopes, created_at, issued_by, client_id)
         SELECT @id, @name, @hash, @scopes, @createdAt, @issuedBy, @clientId
         WHERE @issuedBy IS NULL OR EXISTS (SELECT 1 FROM keys WHERE id = @issuedBy AND revoked_at IS NULL)`,
        row,
      ).changes > 0,

    /** Also revokes the tokens that the key approved. Returns the names of all that it revoked. */
    revoke: (name: string, now: number): string[] =>
      sql.column<string>(
        `UPDATE keys SET revoked_at = @now, hash = ''
         WHERE revoked_at IS NULL
           AND (SELECT id FROM keys WHERE name = @name AND revoked_at IS NULL) IN (id, issued_by)
         RETURNING name`,
        { name, now },
      ),

    markUsed(id: string, now: number): void {
      sql.run("UPDATE keys SET used_at = ? WHERE id = ?", now, id);
    },
  };
}

export type KeyStore = ReturnType<typeof createKeyStore>;
