import { type Db, queries } from "./open.js";

export interface Paste {
  name: string;
  file: string;
  originalName: string | null;
  size: number;
  contentType: string;
  sha256: string;
  once: number;
  keyId: string;
  createdAt: number;
  expiresAt: number | null;
}

const COLUMNS = `name, file, original_name AS originalName, size, content_type AS contentType, sha256, once,
  key_id AS keyId, created_at AS createdAt, expires_at AS expiresAt`;
const UNEXPIRED = "(expires_at IS NULL OR expires_at > ?)";
/** A claimed one-shot is stored as "/NAME/CLAIM". No other name has a slash, so its own name is free again. */
const CLAIMED = "name GLOB '/*'";
const CURRENT = `NOT ${CLAIMED} AND ${UNEXPIRED}`;

export function createPasteStore(db: Db) {
  const sql = queries(db);
  return {
    atomically: <T>(work: () => T): T => db.transaction(work).immediate(),

    find: (name: string, now: number) =>
      sql.one<Paste>(`SELECT ${COLUMNS} FROM pastes WHERE name = ? AND ${CURRENT}`, name, now),

    withFile: (file: string, now: number) =>
      sql.one<Paste>(`SELECT ${COLUMNS} FROM pastes WHERE file = ? AND ${CURRENT}`, file, now),

    /** Oldest first. */
    madeSince: (keyId: string, since: number, now: number) =>
      sql.all<Paste>(
        `SELECT ${COLUMNS} FROM pastes WHERE key_id = ? AND created_at >= ? AND ${CURRENT} ORDER BY id`,
        ...[keyId, since, now],
      ),

    findClaimed: (name: string, claim: string, now: number) =>
      sql.one<Paste>(`SELECT ${COLUMNS} FROM pastes WHERE name = ? AND ${UNEXPIRED}`, `/${name}/${claim}`, now),

    /** The file of the paste with this name, and those of one-shots with it that are kept for their readers. */
    filesNamed: (name: string, now: number) =>
      sql.column<string>(
        `SELECT file FROM pastes WHERE (name = ? OR ${CLAIMED} AND instr(name, ?) = 1) AND ${UNEXPIRED}`,
        ...[name, `/${name}/`, now],
      ),

    /** Only the first claim on a file takes effect, whichever process makes it. */
    claim: (file: string, claim: string, until: number) =>
      void sql.run(
        `UPDATE OR IGNORE pastes SET name = '/' || name || '/' || @claim, expires_at = min(coalesce(expires_at, @until), @until)
         WHERE file = @file AND NOT ${CLAIMED}`,
        { file, claim, until },
      ),

    removeClaimed: () => void sql.run(`DELETE FROM pastes WHERE ${CLAIMED}`),

    list: (now: number, limit: number, offset: number) =>
      sql.all<Paste>(
        `SELECT ${COLUMNS} FROM pastes WHERE ${CURRENT} ORDER BY id DESC LIMIT ? OFFSET ?`,
        now,
        limit,
        offset,
      ),

    totals: (now: number) =>
      sql.one<{ count: number; bytes: number }>(
        `SELECT count(*) AS count, total(size) AS bytes FROM pastes WHERE ${CURRENT}`,
        now,
      ) ?? { count: 0, bytes: 0 },

    files: () => new Set(sql.column<string>("SELECT file FROM pastes")),

    sizes: () => sql.all<Pick<Paste, "file" | "size">>("SELECT file, size FROM pastes"),

    holds: (file: string) => sql.one("SELECT 1 FROM pastes WHERE file = ?", file) !== undefined,

    /** False when the name is taken. */
    add: (paste: Paste): boolean =>
      sql.run(
        `INSERT INTO pastes (name, file, original_name, size, content_type, sha256, once, key_id, created_at, expires_at)
         VALUES (@name, @file, @originalName, @size, @contentType, @sha256, @once, @keyId, @createdAt, @expiresAt)
         ON CONFLICT (name) DO NOTHING`,
        paste,
      ).changes > 0,

    /** True for exactly one caller, whichever process it is in. */
    remove: (file: string): boolean => sql.run("DELETE FROM pastes WHERE file = ?", file).changes > 0,

    /** The same, unless a reader has claimed it. */
    removeUnclaimed: (file: string): boolean =>
      sql.run(`DELETE FROM pastes WHERE file = ? AND NOT ${CLAIMED}`, file).changes > 0,

    expiredFiles: (now: number) => sql.column<string>("SELECT file FROM pastes WHERE expires_at <= ?", now),
  };
}

export type PasteStore = ReturnType<typeof createPasteStore>;
