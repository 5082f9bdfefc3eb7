import { type Db, queries } from "./open.js";

/** The migration that creates `failing_hosts` describes the columns. */
export interface FailingHost {
  host: string;
  pausedUntil: number;
  holds: "all" | "retries";
  pausedFor: number;
  refusals: number;
  error: string;
}

const SELECT = `SELECT host, paused_until AS pausedUntil, holds, paused_for AS pausedFor, refusals, error
  FROM failing_hosts`;
const WITH_WORK = "(SELECT host FROM deliveries WHERE state = 'waiting')";

export function createFailingHostStore(db: Db) {
  const sql = queries(db);
  return {
    find: (host: string) => sql.one<FailingHost>(`${SELECT} WHERE host = ?`, host),
    paused: (now: number) =>
      sql.all<FailingHost>(`${SELECT} WHERE paused_until > ? AND host IN ${WITH_WORK} ORDER BY host`, now),
    save: (row: FailingHost) =>
      void sql.run(
        "INSERT OR REPLACE INTO failing_hosts VALUES (@host, @pausedUntil, @holds, @pausedFor, @refusals, @error)",
        row,
      ),
    remove: (host: string) => void sql.run("DELETE FROM failing_hosts WHERE host = ?", host),
    removeIdle: () => void sql.run(`DELETE FROM failing_hosts WHERE host NOT IN ${WITH_WORK}`),
    /** Ends the pauses that would last beyond a time. */
    resume: (beyond = 0) => void sql.run("UPDATE failing_hosts SET paused_until = 0 WHERE paused_until > ?", beyond),
  };
}
