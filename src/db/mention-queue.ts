import { type Db, queries } from "./open.js";

export interface QueuedMention {
  id: number;
  entry: string;
  source: string;
  target: string;
  host: string;
  attempts: number;
}

export function createMentionQueue(db: Db) {
  const sql = queries(db);
  return {
    /**
     * A mention that is already queued gets a new id, so that a fetch in progress does not count for the page's new
     * version.
     */
    add: (mention: Omit<QueuedMention, "id" | "attempts">, now: number) =>
      void sql.run(
        "INSERT OR REPLACE INTO mention_queue (entry, source, target, host, due_at) VALUES (@entry, @source, @target, @host, @now)",
        { ...mention, now },
      ),
    lengths: (host: string) =>
      sql.one<{ all: number; ofHost: number }>(
        'SELECT count(*) AS "all", count(*) FILTER (WHERE host = ?) AS ofHost FROM mention_queue',
        host,
      ) ?? { all: 0, ofHost: 0 },
    /** The first due mention of each host. */
    due: (now: number) =>
      sql.all<QueuedMention>(
        "SELECT min(id) AS id, entry, source, target, host, attempts FROM mention_queue WHERE due_at <= ? GROUP BY host ORDER BY 1",
        now,
      ),
    postpone: (id: number, until: number) =>
      void sql.run("UPDATE mention_queue SET attempts = attempts + 1, due_at = ? WHERE id = ?", until, id),
    remove: (id: number) => void sql.run("DELETE FROM mention_queue WHERE id = ?", id),
  };
}
