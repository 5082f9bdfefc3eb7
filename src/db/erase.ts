import { setTimeout } from "node:timers/promises";
import { UserError } from "../support/errors.js";
import { type Db, queries } from "./open.js";

const LOG_ATTEMPTS = 6;

export interface EarlierUrl {
  url: string;
  identity: string;
  /** The last publish that gave the entry this URL. */
  publish: number;
}

export function earlierUrls(index: Db): EarlierUrl[] {
  return queries(index).all(
    `SELECT url, identity, (SELECT max(id) FROM publishes WHERE at <= h.since) AS publish FROM url_history h
     WHERE NOT EXISTS (SELECT 1 FROM entries e WHERE e.identity = h.identity AND e.url = h.url AND +e.live = 1)`,
  );
}

/** Takes some publishes out of the records, with every file and version that no other publish had. */
export function forgetPublishes(db: Db, publishes: number[], urls: EarlierUrl[]): void {
  const sql = queries(db);
  for (const id of publishes.toSorted((a, b) => b - a)) {
    sql.run("UPDATE publishes SET previous = (SELECT previous FROM publishes WHERE id = @id) WHERE previous = @id", {
      id,
    });
    sql.run("DELETE FROM publishes WHERE id = ?", id);
  }
  for (const { url, identity } of urls) {
    sql.run("DELETE FROM url_history WHERE url = ? AND identity = ?", url, identity);
    sql.run("UPDATE identities SET first_url = NULL, feed_ids = NULL WHERE first_url = ? AND id = ?", url, identity);
  }
  db.exec(`
    DELETE FROM identity_paths WHERE until > 0
      AND NOT EXISTS (SELECT 1 FROM publishes WHERE publishes.id >= since AND publishes.id < until);
    DELETE FROM identities WHERE id NOT IN (SELECT id FROM identity_paths);
    DELETE FROM url_history WHERE identity NOT IN (SELECT id FROM identities);
    DELETE FROM last_good WHERE publish <> (SELECT max(id) FROM publishes)
      AND (publish NOT IN (SELECT id FROM publishes) OR publish > ${Math.min(...publishes, Number.MAX_SAFE_INTEGER)});
    DELETE FROM versions WHERE key NOT IN (SELECT version FROM last_good WHERE version IS NOT NULL);`);
}

/** Files that were gone before format 2 belong to no publish, so they are forgotten by their paths. */
export function forgetOldFiles(db: Db, isKept: (path: string) => boolean): void {
  const sql = queries(db);
  for (const path of sql.column<string>("SELECT path FROM identity_paths WHERE until = 0"))
    if (!isKept(path)) sql.run("DELETE FROM identity_paths WHERE until = 0 AND path = ?", path);
}

/** The search index keeps deleted words until its segments are merged. */
export function eraseFromIndex(index: Db): void {
  index.exec(`DELETE FROM media WHERE hash NOT IN (SELECT hash FROM files);
    DELETE FROM search WHERE rowid NOT IN (SELECT id FROM documents);
    INSERT INTO search (search) VALUES ('optimize');`);
}

/** Deleted rows stay in free pages and in the log until both are written anew. */
export async function eraseDeletedRows(db: Db): Promise<void> {
  db.exec("VACUUM");
  for (let attempt = 0; attempt < LOG_ATTEMPTS; attempt += 1) {
    if (db.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) === 0) return;
    await setTimeout(100);
  }
  throw new UserError(`an export or a backup is still reading ${db.name}; run this again when it has ended`);
}
