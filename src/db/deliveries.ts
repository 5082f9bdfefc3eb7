import type { Channel } from "../content/settings/features.js";
import { type Db, queries } from "./open.js";

export interface NewDelivery {
  channel: Channel;
  host: string;
  recipient: string;
  announcement?: number | null;
  message?: string | null;
  /** A message replaces an earlier one with the same topic. */
  topic?: string | null;
}

export interface Delivery extends Required<NewDelivery> {
  id: number;
  state: "waiting" | "sent" | "failed" | "skipped";
  /** The attempts that failed because of this message. A failure of its host is not counted. */
  attempts: number;
  /** The attempts in which the message may have arrived. */
  unconfirmed: number;
  createdAt: number;
  dueAt: number;
  error: string | null;
}

/** The due time of a message that someone is waiting for. Its first attempt goes ahead of the rest, even in a pause. */
export const AT_ONCE = 0;

const SELECT = `SELECT id, announcement, channel, host, recipient, message, topic, state, attempts, unconfirmed, error,
  created_at AS createdAt, due_at AS dueAt FROM deliveries`;
const IS_DUE = `state = 'waiting' AND due_at <= @now AND (due_at = ${AT_ONCE} OR NOT EXISTS (
  SELECT 1 FROM failing_hosts f
  WHERE f.host = deliveries.host AND paused_until > @now AND (holds = 'all' OR attempts > 0)))`;

export function createDeliveryStore(db: Db) {
  const sql = queries(db);
  return {
    add: (delivery: NewDelivery, now: number, dueAt = now): number =>
      Number(
        sql.run(
          `INSERT OR REPLACE INTO deliveries (announcement, channel, host, recipient, message, topic, created_at, due_at)
           VALUES (@announcement, @channel, @host, @recipient, @message, @topic, @now, @dueAt)`,
          { announcement: null, message: null, topic: null, ...delivery, now, dueAt },
        ).lastInsertRowid,
      ),
    find: (id: number) => sql.one<Delivery>(`${SELECT} WHERE id = ?`, id),
    withTopic: (topic: string) => sql.one<Delivery>(`${SELECT} WHERE topic = ?`, topic),
    /** Hosts that have not failed come first. */
    dueHosts: (now: number) =>
      sql.column<string>(
        `SELECT host FROM (SELECT DISTINCT host FROM deliveries WHERE state = 'waiting') h
         WHERE EXISTS (SELECT 1 FROM deliveries WHERE host = h.host AND ${IS_DUE})
         ORDER BY host IN (SELECT host FROM failing_hosts)`,
        { now },
      ),
    next: (host: string, now: number) =>
      sql.one<Delivery>(`${SELECT} WHERE host = @host AND ${IS_DUE} ORDER BY due_at, id LIMIT 1`, { host, now }),
    countWaiting: (host: string) =>
      sql.value<number>("SELECT count(*) FROM deliveries WHERE state = 'waiting' AND host = ?", host) ?? 0,

    end(id: number, state: Delivery["state"], error: string | null = null): void {
      if (error === null) sql.run("DELETE FROM deliveries WHERE id = ? AND topic IS NOT NULL", id);
      sql.run("UPDATE deliveries SET state = ?, error = ?, message = NULL WHERE id = ?", state, error, id);
    },
    postpone: (values: Pick<Delivery, "id" | "attempts" | "unconfirmed" | "dueAt" | "error">) =>
      void sql.run(
        `UPDATE deliveries SET attempts = @attempts, unconfirmed = @unconfirmed, due_at = @dueAt,
           error = iif(state = 'waiting', @error, error) WHERE id = @id`,
        values,
      ),
    /** Fails what has been waiting for a host since before a time. */
    giveUp: (host: string, before: number, error: string) =>
      void sql.run(
        "UPDATE deliveries SET state = 'failed', error = ? WHERE state = 'waiting' AND host = ? AND created_at < ?",
        ...[error, host, before],
      ),
    /** Brings forward the deliveries that are due after `beyond`, for one announcement or all. Returns how many. */
    makeDue: (announcement: number | null, now: number, beyond = 0): number =>
      sql.run(
        `UPDATE deliveries SET due_at = min(due_at, @now)
         WHERE state = 'waiting' AND due_at > @beyond AND (@announcement IS NULL OR announcement = @announcement)`,
        { announcement, now, beyond },
      ).changes,

    /** Skips the waiting deliveries of one announcement, or of all. Returns how many. */
    skipWaiting: (announcement: number | null): number =>
      sql.run(
        "UPDATE deliveries SET state = 'skipped', error = NULL WHERE state = 'waiting' AND (@announcement IS NULL OR announcement = @announcement)",
        { announcement },
      ).changes,

    /** The recipients on a channel who should have received an announcement and did not. */
    missed: (announcement: number, channel: Channel) =>
      sql.column<string>(
        "SELECT recipient FROM deliveries WHERE announcement = ? AND state IN ('failed', 'skipped') AND channel = ?",
        announcement,
        channel,
      ),
    removeMissed: (announcement: number, channel: Channel) =>
      void sql.run(
        "DELETE FROM deliveries WHERE announcement = ? AND state IN ('failed', 'skipped') AND channel = ?",
        announcement,
        channel,
      ),

    hasBegun: (announcement: number) =>
      sql.one("SELECT 1 FROM deliveries WHERE announcement = ?", announcement) !== undefined,
    countsOf(announcement: number): Record<Delivery["state"], number> {
      const rows = sql.all<{ state: Delivery["state"]; count: number }>(
        "SELECT state, count(*) AS count FROM deliveries WHERE announcement = ? GROUP BY state",
        announcement,
      );
      const counts = { waiting: 0, sent: 0, failed: 0, skipped: 0 };
      for (const { state, count } of rows) counts[state] = count;
      return counts;
    },
    /** Lists recent and unresolved failures. A host's identical errors are counted together. */
    failures: (since: number) =>
      sql
        .all<Pick<Delivery, "channel" | "state" | "error" | "dueAt"> & { recipients: string }>(
          `SELECT channel, state, error, max(due_at) AS dueAt, json_group_array(DISTINCT recipient) AS recipients
           FROM deliveries WHERE error IS NOT NULL AND (due_at >= @since OR created_at >= @since OR state = 'waiting')
           GROUP BY channel, host, state, error ORDER BY max(id) DESC`,
          { since },
        )
        .map((row) => ({ ...row, recipients: JSON.parse(row.recipients) as string[] })),

    /** The deliveries on a channel, each with the entry that it announces. */
    onChannel: (channel: Channel) =>
      sql.all<{ id: number; recipient: string; entry: string }>(
        "SELECT d.id, recipient, entry FROM deliveries d JOIN announcements a ON a.id = announcement WHERE channel = ?",
        channel,
      ),
    remove: (id: number) => void sql.run("DELETE FROM deliveries WHERE id = ?", id),
    removeFor: (recipient: string) =>
      void sql.run("DELETE FROM deliveries WHERE recipient = ? COLLATE NOCASE", recipient),
    removeOlder: (time: number) =>
      void sql.run("DELETE FROM deliveries WHERE announcement IS NULL AND state <> 'waiting' AND created_at < ?", time),
  };
}
