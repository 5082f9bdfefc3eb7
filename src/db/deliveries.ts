import type { Channel } from "../content/settings/features.js";
import { type Db, queries } from "./open.js";

export interface NewDelivery {
  channel: Channel;
  host: string;
  recipient: string;
  announcement?: number | null;
  message?: string | null;
}

export interface Delivery extends Required<NewDelivery> {
  id: number;
  state: "waiting" | "sent" | "failed" | "skipped";
  attempts: number;
  createdAt: number;
  dueAt: number;
  error: string | null;
}

const SELECT = `SELECT id, announcement, channel, host, recipient, message, state, attempts, error,
  created_at AS createdAt, due_at AS dueAt FROM deliveries`;

export function createDeliveryStore(db: Db) {
  const sql = queries(db);
  return {
    /** What is no announcement goes ahead of those, as somebody is waiting for it. */
    add: (delivery: NewDelivery, now: number): number =>
      Number(
        sql.run(
          `INSERT INTO deliveries (announcement, channel, host, recipient, message, created_at, due_at)
           VALUES (@announcement, @channel, @host, @recipient, @message, @now, iif(@announcement IS NULL, 0, @now))`,
          { announcement: null, message: null, ...delivery, now },
        ).lastInsertRowid,
      ),
    find: (id: number) => sql.one<Delivery>(`${SELECT} WHERE id = ?`, id),
    /** Those that have not failed yet come first. */
    dueHosts: (now: number) =>
      sql.column<string>(
        "SELECT host FROM deliveries WHERE state = 'waiting' AND due_at <= ? GROUP BY host ORDER BY min(attempts)",
        now,
      ),
    next: (host: string, now: number) =>
      sql.one<Delivery>(
        `${SELECT} WHERE state = 'waiting' AND host = ? AND due_at <= ? ORDER BY due_at, id LIMIT 1`,
        host,
        now,
      ),
    countWaiting: (host: string) =>
      sql.value<number>("SELECT count(*) FROM deliveries WHERE state = 'waiting' AND host = ?", host) ?? 0,

    end: (id: number, state: Delivery["state"], error: string | null = null) =>
      void sql.run(
        "UPDATE deliveries SET state = ?, error = ?, attempts = attempts + 1 WHERE id = ?",
        state,
        error,
        id,
      ),

    /** With `host`, all of that host's that would be due sooner. Those from before `giveUpBefore` fail instead. */
    postpone: (values: { id: number; host: string | null; until: number; giveUpBefore: number; error: string }) =>
      void sql.run(
        `UPDATE deliveries SET attempts = attempts + 1, due_at = @until, error = @error,
           state = iif(created_at < @giveUpBefore, 'failed', state)
         WHERE state = 'waiting' AND (id = @id OR host = @host AND due_at < @until)`,
        values,
      ),

    /** Those of one announcement, or all. Returns how many. */
    skipWaiting: (announcement: number | null): number =>
      sql.run(
        "UPDATE deliveries SET state = 'skipped', error = NULL WHERE state = 'waiting' AND (@announcement IS NULL OR announcement = @announcement)",
        { announcement },
      ).changes,

    /** The recipients on a channel who were to get an announcement and did not. */
    missed: (announcement: number, channel: Channel) =>
      sql.column<string>(
        "SELECT recipient FROM deliveries WHERE announcement = ? AND state IN ('failed', 'skipped') AND channel = ?",
        announcement,
        channel,
      ),
    removeMissed: (announcement: number) =>
      void sql.run("DELETE FROM deliveries WHERE announcement = ? AND state IN ('failed', 'skipped')", announcement),

    countsOf: (announcement: number) =>
      sql.all<{ channel: Channel; state: Delivery["state"]; count: number }>(
        "SELECT channel, state, count(*) AS count FROM deliveries WHERE announcement = ? GROUP BY 1, 2",
        announcement,
      ),
    /** Since a time, with the like ones of a host counted together. */
    failures: (since: number) =>
      sql.all<Pick<Delivery, "channel" | "recipient" | "state" | "error" | "dueAt"> & { count: number }>(
        `SELECT channel, recipient, state, error, max(due_at) AS dueAt, count(*) AS count FROM deliveries
         WHERE error IS NOT NULL AND created_at >= ? GROUP BY channel, host, state, error ORDER BY max(id) DESC`,
        since,
      ),

    removeFor: (recipient: string) =>
      void sql.run("DELETE FROM deliveries WHERE recipient = ? COLLATE NOCASE", recipient),
    removeOlder: (time: number) =>
      void sql.run("DELETE FROM deliveries WHERE announcement IS NULL AND state <> 'waiting' AND created_at < ?", time),
  };
}

export type DeliveryStore = ReturnType<typeof createDeliveryStore>;
