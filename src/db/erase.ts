import { setTimeout } from "node:timers/promises";
import { UserError } from "../support/errors.js";
import { fingerprint } from "../support/hash.js";
import { type Db, queries } from "./open.js";

const LOG_ATTEMPTS = 6;

const PURGED = "purged:";
const UNPURGED_IDS = `SELECT id FROM identity_paths WHERE path NOT LIKE '${PURGED}%'`;

/** A hash of a purged path or URL, by which the entry is recognised if a cleaned version is pushed. */
export const purgedName = (name: string): string => PURGED + fingerprint(name);
export const isPurgedName = (name: string): boolean => name.startsWith(PURGED);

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

/**
 * Removes publishes from the records, with every file and version that no other publish had. A public entry that only
 * they had keeps its id, its dates, and hashes of its path and title.
 */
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
  const files = sql.all<{ path: string; id: string; title: string | null; day: string | null; until: number }>(
    `DELETE FROM identity_paths WHERE until > 0
       AND NOT EXISTS (SELECT 1 FROM publishes WHERE publishes.id >= since AND publishes.id < until)
     RETURNING path, id, title, day, until`,
  );
  for (const file of files.toSorted((a, b) => b.until - a.until))
    sql.run(
      `INSERT OR IGNORE INTO identity_paths (path, since, id, until, title, day)
       SELECT @path, 0, @id, 0, @title, @day
       WHERE @id IN (SELECT identity FROM url_history) AND @id NOT IN (${UNPURGED_IDS})`,
      { ...file, path: purgedName(file.path) },
    );
  db.exec(`
    DELETE FROM identities WHERE id NOT IN (SELECT id FROM identity_paths);
    UPDATE identities SET first_url = NULL, feed_ids = NULL WHERE id NOT IN (${UNPURGED_IDS});
    DELETE FROM url_history WHERE identity NOT IN (${UNPURGED_IDS});
    DELETE FROM last_good WHERE publish <> (SELECT max(id) FROM publishes)
      AND (publish NOT IN (SELECT id FROM publishes) OR publish > ${Math.min(...publishes, Number.MAX_SAFE_INTEGER)});
    DELETE FROM versions WHERE key NOT IN (SELECT version FROM last_good WHERE version IS NOT NULL);`);
}

/** Files that were gone before format 2 belong to no publish, so they are forgotten by their paths. */
export function forgetOldFiles(db: Db, isKept: (path: string) => boolean): void {
  const sql = queries(db);
  for (const path of sql.column<string>("SELECT path FROM identity_paths WHERE until = 0"))
    if (!isKept(path) && !isPurgedName(path)) sql.run("DELETE FROM identity_paths WHERE until = 0 AND path = ?", path);
}

/** A Webmention names the address that its page links to. `isKept` says whether an address still leads to an entry. */
export function forgetMentionTargets(app: Db, isKept: (target: string) => boolean): void {
  const sql = queries(app);
  // A reply from the fediverse has an account's address as its sender, and an activity's id as its target.
  const isWebmention = "coalesce(sender, '') NOT GLOB 'http*://*'";
  const targets = sql.column<string>(
    `SELECT target FROM mention_queue UNION SELECT target FROM replies WHERE target IS NOT NULL AND ${isWebmention}`,
  );
  for (const target of targets.filter((one) => !isKept(one))) {
    sql.run("DELETE FROM mention_queue WHERE target = ?", target);
    sql.run(`UPDATE replies SET target = NULL WHERE target = ? AND ${isWebmention}`, target);
  }
}

/** The search index keeps deleted words until its segments are merged. */
export function eraseFromIndex(index: Db): void {
  index.exec(`DELETE FROM media WHERE hash NOT IN (SELECT hash FROM files);
    DELETE FROM search WHERE rowid NOT IN (SELECT id FROM documents);
    INSERT INTO search (search) VALUES ('optimize');`);
}

/** Deleted rows stay in free pages and in the write-ahead log until both are rewritten. */
export async function eraseDeletedRows(db: Db): Promise<void> {
  db.exec("VACUUM");
  for (let attempt = 0; attempt < LOG_ATTEMPTS; attempt += 1) {
    if (db.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) === 0) return;
    await setTimeout(100);
  }
  throw new UserError(`an export or a backup is still reading ${db.name}; run this again when it has finished`);
}
