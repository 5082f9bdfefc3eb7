import { randomUUID } from "node:crypto";
import { fingerprint } from "../support/hash.js";
import { type Db, queries } from "./open.js";
import { lastUrlOf } from "./record-tables.js";

export const REPLY_KINDS = ["comment", "reply", "like", "repost", "mention"] as const;

/** The content of a reply. migrations/app/004-replies.sql describes the columns. */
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
  /** Marks the placeholder of a deleted reply that has answers. It has no author or text. */
  isDeleted: boolean;
}

/** A like or a repost. It has no words, so it needs no approval. */
export const isReaction = ({ kind }: Pick<ReplyContent, "kind">): boolean => kind === "like" || kind === "repost";
const IS_REACTION = "kind IN ('like', 'repost')";

export const PLACEHOLDER = {
  state: "approved",
  kind: "comment",
  author: "",
  site: null,
  url: null,
  text: "",
  html: "",
  target: null,
  sender: null,
  isOwner: false,
  isDeleted: true,
} as const;

const SELECT = `SELECT id, entry, parent, state, kind, source, target, url, author, site, text, html, sender,
  is_owner AS isOwner, is_deleted AS isDeleted, created_at AS createdAt FROM replies`;
/** The prefix of a `sender` that identifies a commenter's network. */
export const NETWORK = "network:";

export function createReplyStore(db: Db) {
  const sql = queries(db);
  const select = (rest: string, ...values: unknown[]): StoredReply[] =>
    sql
      .all<StoredReply>(`${SELECT} ${rest}`, ...values)
      .map((row) => ({ ...row, isOwner: Boolean(row.isOwner), isDeleted: Boolean(row.isDeleted) }));
  const find = (id: number): StoredReply | undefined => select("WHERE id = ?", id)[0];
  const atomically = <T>(work: () => T): T => db.transaction(work).immediate();
  const noteChange = (entry: string) => sql.run("INSERT OR REPLACE INTO reply_changes (entry) VALUES (?)", entry);

  function add(reply: NewReply & { id?: number; isDeleted?: boolean }): number {
    if (reply.state === "approved") noteChange(reply.entry);
    const flags = { isOwner: Number(Boolean(reply.isOwner)), isDeleted: Number(Boolean(reply.isDeleted)) };
    const { lastInsertRowid } = sql.run(
      `INSERT INTO replies (id, entry, parent, state, kind, source, target, url, author, site, text, html, is_owner, is_deleted, created_at, sender)
       VALUES (@id, @entry, @parent, @state, @kind, @source, @target, @url, @author, @site, @text, @html, @isOwner, @isDeleted, @createdAt, @sender)`,
      { id: null, parent: null, target: null, sender: null, ...reply, ...flags },
    );
    return Number(lastInsertRowid);
  }

  const addPlaceholder = (place: Pick<NewReply, "entry" | "parent" | "createdAt"> & { id?: number; source?: string }) =>
    add({ source: `deleted:${randomUUID()}`, ...place, ...PLACEHOLDER });

  /** Deletes this reply if it is a placeholder with no answers, and then does the same for its parents. */
  function prune(id: number | null): void {
    for (let next: number | null | undefined = id; next; )
      next = sql.value<number | null>(
        `DELETE FROM replies WHERE id = @next AND is_deleted AND NOT EXISTS (SELECT 1 FROM replies WHERE parent = @next)
         RETURNING parent`,
        { next },
      );
  }

  return {
    find,
    prune,
    addPlaceholder,
    add: (reply: NewReply): number => atomically(() => add(reply)),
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
    /** Counts only written replies. */
    inState: (state: NewReply["state"], limit = -1, offset = 0) =>
      select(
        `WHERE state = ? AND NOT is_deleted AND NOT ${IS_REACTION} ORDER BY id DESC LIMIT ? OFFSET ?`,
        state,
        limit,
        offset,
      ),
    reactions: (limit = -1, offset = 0) =>
      select(`WHERE ${IS_REACTION} ORDER BY id DESC LIMIT ? OFFSET ?`, limit, offset),

    /** The lengths of the lists that `inState` and `reactions` return. */
    totals: () =>
      sql.one(
        `SELECT count(*) FILTER (WHERE state = 'pending' AND NOT ${IS_REACTION}) AS pending,
           count(*) FILTER (WHERE state = 'approved' AND NOT ${IS_REACTION}) AS approved,
           count(*) FILTER (WHERE ${IS_REACTION}) AS reactions FROM replies WHERE NOT is_deleted`,
      ) as Record<NewReply["state"] | "reactions", number>,

    /** Counts reactions on the whole site, on one entry, and on that entry from senders that begin with `prefix`. */
    countReactions: (entry: string, prefix: string) =>
      sql.one(
        `SELECT (SELECT count(*) FROM replies WHERE ${IS_REACTION}) AS ofSite, count(*) AS ofEntry,
           count(*) FILTER (WHERE substr(sender, 1, length(@prefix)) = @prefix) AS ofSenders
         FROM replies WHERE entry = @entry AND ${IS_REACTION}`,
        { entry, prefix },
      ) as { ofSite: number; ofEntry: number; ofSenders: number },

    /** Counts the senders that begin with this prefix. */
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

    /** The new version gets a new id, so that nobody approves it while looking at the old one. */
    rewrite: ({ id, entry, state }: StoredReply, content: ReplyContent & Pick<NewReply, "state">) =>
      atomically(() => {
        if (state === "approved" || content.state === "approved") noteChange(entry);
        const next = sql.value<number>("UPDATE sqlite_sequence SET seq = seq + 1 WHERE name = 'replies' RETURNING seq");
        sql.run(
          `UPDATE replies SET id = @next, state = @state, kind = @kind, url = @url, author = @author, site = @site,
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

    /** A placeholder takes its place and id while it has answers, so that they do not seem to answer someone else. */
    remove: (id: number) =>
      atomically(() => {
        const reply = find(id);
        if (!reply || reply.isDeleted) return;
        const { entry, parent, createdAt, state } = reply;
        if (state === "approved") noteChange(entry);
        sql.run("DELETE FROM replies WHERE id = ?", id);
        if (sql.one("SELECT 1 FROM replies WHERE parent = ?", id)) addPlaceholder({ id, entry, parent, createdAt });
        else prune(parent);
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
