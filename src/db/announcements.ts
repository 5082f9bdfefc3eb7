import type { Channel } from "../content/settings/features.js";
import { type Db, queries } from "./open.js";

/** migrations/app/005-followers.sql describes the columns. */
export interface KnownEntry {
  entry: string;
  url: string;
  blob: string;
  content: string | null;
  channels: string;
  links: string;
  announcedAt: number | null;
  editedAt: number | null;
  deletedAt: number | null;
}

export interface Announcement {
  id: number;
  entry: string;
  kind: "new" | "edit" | "delete";
  state: "held" | "waiting" | "released" | "cancelled";
  channels: Channel[];
  url: string;
  dueAt: number;
}

type Fact =
  | "channels"
  | "restored at"
  | "is replica"
  | "ran as replica"
  | "account"
  | "address"
  | "former accounts"
  | `move ${string}`
  | "profile"
  | "notified of"
  | "notified at";

const KNOWN = `SELECT entry, url, blob, content, channels, links, announced_at AS announcedAt, edited_at AS editedAt,
  deleted_at AS deletedAt FROM known_entries`;
const UNDER_WAY = "(SELECT announcement FROM deliveries WHERE state = 'waiting' AND announcement IS NOT NULL)";
export const channelsIn = (joined: string | undefined) => (joined ? (joined.split(",") as Channel[]) : []);

export function createAnnouncementStore(db: Db) {
  const sql = queries(db);
  const select = (rest: string, ...values: unknown[]): Announcement[] =>
    sql
      .all<Omit<Announcement, "channels"> & { channels: string }>(
        `SELECT id, entry, kind, state, channels, url, due_at AS dueAt FROM announcements ${rest}`,
        ...values,
      )
      .map((row) => ({ ...row, channels: channelsIn(row.channels) }));

  return {
    atomically: <T>(work: () => T): T => db.transaction(work).immediate(),
    fact: (name: Fact) => sql.value<string>("SELECT value FROM outbox_facts WHERE name = ?", name),
    setFact: (name: Fact, value: string | number) =>
      void sql.run("INSERT OR REPLACE INTO outbox_facts VALUES (?, ?)", name, String(value)),
    removeFact: (name: Fact) => void sql.run("DELETE FROM outbox_facts WHERE name = ?", name),

    known: (entry: string) => sql.one<KnownEntry>(`${KNOWN} WHERE entry = ?`, entry),
    allKnown: () => sql.all<Pick<KnownEntry, "entry" | "url" | "blob">>("SELECT entry, url, blob FROM known_entries"),
    know(entry: string, facts: Partial<KnownEntry>): void {
      const blank = { url: "", blob: "", content: null, channels: "", links: "" };
      const never = { announcedAt: null, editedAt: null, deletedAt: null };
      sql.run(
        "INSERT OR REPLACE INTO known_entries VALUES (@entry, @url, @blob, @content, @channels, @links, @announcedAt, @editedAt, @deletedAt)",
        { ...blank, ...never, ...sql.one<KnownEntry>(`${KNOWN} WHERE entry = ?`, entry), ...facts, entry },
      );
    },
    forget: (entry: string) => void sql.run("DELETE FROM known_entries WHERE entry = ?", entry),
    /** Records the entries that were once public and no longer are. */
    knowFormerEntries: (now: number) =>
      void sql.run(
        "INSERT OR IGNORE INTO known_entries (entry, url, blob) SELECT identity, url, '' FROM url_history WHERE since <= ?",
        now,
      ),
    /** The date of the commit that added an entry. */
    firstSeen: (entry: string) =>
      Date.parse(sql.value<string>("SELECT first_seen FROM identities WHERE id = ?", entry) ?? ""),

    find: (id: number): Announcement | undefined => select("WHERE id = ?", id)[0],
    lastAsNew: (entry: string): Announcement | undefined =>
      select("WHERE entry = ? AND kind = 'new' ORDER BY id DESC LIMIT 1", entry)[0],
    underWay: () => select(`WHERE id IN ${UNDER_WAY}`),
    interrupted: () => select("WHERE is_interrupted ORDER BY id"),
    /** The announcements that a recipient has refused, temporarily or permanently. */
    withErrors: () =>
      select("WHERE state = 'released' AND id IN (SELECT announcement FROM deliveries WHERE error IS NOT NULL)"),
    all: () => select(""),
    open: () => select("WHERE state IN ('held', 'waiting') ORDER BY due_at, id"),
    latest: (limit: number) => select("WHERE state IN ('released', 'cancelled') ORDER BY id DESC LIMIT ?", limit),
    add(announcement: Omit<Announcement, "id">): Announcement {
      const { lastInsertRowid } = sql.run(
        "INSERT INTO announcements (entry, kind, state, channels, url, due_at) VALUES (@entry, @kind, @state, @channels, @url, @dueAt)",
        { ...announcement, channels: announcement.channels.join() },
      );
      return { ...announcement, id: Number(lastInsertRowid) };
    },
    setState: (id: number, state: Announcement["state"], dueAt: number | null = null) =>
      void sql.run(
        "UPDATE announcements SET state = ?, due_at = coalesce(?, due_at), is_interrupted = 0 WHERE id = ?",
        ...[state, dueAt, id],
      ),
    interrupt: (id: number) =>
      void sql.run("UPDATE announcements SET state = 'cancelled', is_interrupted = 1 WHERE id = ?", id),
    setUrl: (id: number, url: string) => void sql.run("UPDATE announcements SET url = ? WHERE id = ?", url, id),
    /** Removes those whose last delivery was due before a time. */
    removeOlder: (time: number) =>
      void sql.run(
        `DELETE FROM announcements WHERE state IN ('released', 'cancelled') AND due_at < @time AND NOT EXISTS (
           SELECT 1 FROM deliveries d WHERE announcement = announcements.id AND (d.state = 'waiting' OR d.due_at >= @time))`,
        { time },
      ),
  };
}

export type AnnouncementStore = ReturnType<typeof createAnnouncementStore>;
