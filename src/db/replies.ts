import { fingerprint } from "../support/hash.js";
import { type Db, queries } from "./open.js";
import { lastUrlOf } from "./record-tables.js";

export const REPLY_KINDS = ["comment", "reply", "like", "repost", "mention"] as const;

/** What a reply says. migrations/app/004-replies.sql describes the columns. */
export interface ReplyContent {
  kind: (typeof REPLY_KINDS)[number];
  url: string | null;
  author: string;
  site: string | null;
  text: string;
  /** Safe to put into a page. */
  html: string;
}

export interface NewReply extends ReplyContent {
  entry: string;
  source: string;
  state: "pending" | "approved";
  createdAt: number;
  parent?: number | null;
  target?: string | null;
  sender?: string | null;
  isOwner?: boolean;
}

export interface StoredReply extends Required<NewReply> {
  id: number;
}

const SELECT = `SELECT id, entry, parent, state, kind, source, target, url, author, site, text, html, sender,
  is_owner AS isOwner, created_at AS createdAt FROM replies`;
/** The mark of a `sender` that stands for a commenter's network. */
export const NETWORK = "network:";

export function createReplyStore(db: Db) {
  const sql = queries(db);
  const select = (rest: string, ...values: unknown[]): StoredReply[] =>
    sql.all<StoredReply>(`${SELECT} ${rest}`, ...values).map((row) => ({ ...row, isOwner: Boolean(row.isOwner) }));
  const find = (id: number): StoredReply | undefined => select("WHERE id = ?", id)[0];
  const atomically = <T>(work: () => T): T => db.transaction(work).immediate();
  const noteChange = (entry: string) => sql.run("INSERT OR REPLACE INTO reply_changes (entry) VALUES (?)", entry);

  return {
    find,
    atomically,
    noteChange,
    bySource: (entry: string, source: string): StoredReply | undefined =>
      select("WHERE entry = ? AND source = ?", entry, source)[0],
    withSource: (source: string) => select("WHERE source = ?", source),
    withUrl: (entry: string, url: string): StoredReply | undefined =>
      select("WHERE entry = ? AND url = ?", entry, url)[0],
    fromSender: (sender: string) => select("WHERE sender = ?", sender),
    shownAt: (entry: string) => select("WHERE entry = ? AND state = 'approved' ORDER BY created_at, id", entry),
    all: () => select("ORDER BY created_at, id"),
    inState: (state: NewReply["state"], limit = -1, offset = 0) =>
      select("WHERE state = ? ORDER BY id DESC LIMIT ? OFFSET ?", state, limit, offset),

    /** Of the senders that begin so. */
    countPending: (prefix = "") =>
      sql.value<number>(
        "SELECT count(*) FROM replies WHERE state = 'pending' AND substr(coalesce(sender, ''), 1, length(@prefix)) = @prefix",
        { prefix },
      ) ?? 0,

    twinOf: ({ entry, author, createdAt, text }: NewReply) =>
      sql.value<number>(
        "SELECT id FROM replies WHERE entry = ? AND created_at = ? AND author = ? AND text = ?",
        ...[entry, createdAt, author, text],
      ),

    add: (reply: NewReply): number =>
      atomically(() => {
        if (reply.state === "approved") noteChange(reply.entry);
        const { lastInsertRowid } = sql.run(
          `INSERT INTO replies (entry, parent, state, kind, source, target, url, author, site, text, html, is_owner, created_at, sender)
           VALUES (@entry, @parent, @state, @kind, @source, @target, @url, @author, @site, @text, @html, @isOwner, @createdAt, @sender)`,
          { parent: null, target: null, sender: null, ...reply, isOwner: Number(Boolean(reply.isOwner)) },
        );
        return Number(lastInsertRowid);
      }),

    /** Its new words wait for approval again, and under a new id, so that nobody approves them for the old. */
    rewrite: ({ id, entry, state }: StoredReply, content: ReplyContent) =>
      atomically(() => {
        if (state === "approved") noteChange(entry);
        const next = sql.value<number>("UPDATE sqlite_sequence SET seq = seq + 1 WHERE name = 'replies' RETURNING seq");
        sql.run(
          `UPDATE replies SET id = @next, state = 'pending', kind = @kind, url = @url, author = @author, site = @site,
           text = @text, html = @html WHERE id = @id`,
          { ...content, id, next },
        );
        sql.run("UPDATE replies SET parent = ? WHERE parent = ?", next, id);
      }),

    setTarget: (id: number, target: string) => void sql.run("UPDATE replies SET target = ? WHERE id = ?", target, id),
    setParent: (id: number, parent: number) => void sql.run("UPDATE replies SET parent = ? WHERE id = ?", parent, id),

    approve: ({ id, entry }: StoredReply) =>
      atomically(() => {
        noteChange(entry);
        sql.run(
          "UPDATE replies SET state = 'approved', sender = iif(sender LIKE ? || '%', NULL, sender) WHERE id = ?",
          NETWORK,
          id,
        );
      }),

    /** Its answers move up to its parent. */
    remove: (id: number) =>
      atomically(() => {
        const reply = find(id);
        if (reply?.state === "approved") noteChange(reply.entry);
        sql.run("UPDATE replies SET parent = ? WHERE parent = ?", reply?.parent ?? null, id);
        sql.run("DELETE FROM replies WHERE id = ?", id);
      }),

    /** False if this source was imported before. */
    noteImport: (source: string): boolean =>
      sql.run("INSERT OR IGNORE INTO imported_replies VALUES (?)", fingerprint(source)).changes > 0,

    revision: () => sql.value<number>("SELECT coalesce(max(revision), 0) FROM reply_changes") ?? 0,
    changesSince: (revision: number) =>
      sql.all<{ revision: number; entry: string }>(
        "SELECT revision, entry FROM reply_changes WHERE revision > ? ORDER BY revision",
        revision,
      ),

    lastUrlOf: (entry: string) => lastUrlOf(sql, entry),
  };
}

export type ReplyStore = ReturnType<typeof createReplyStore>;
