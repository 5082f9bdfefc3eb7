import { looseKey } from "../content/routes.js";
import { RULES_VERSION } from "../content/rules-version.js";
import { among } from "./among.js";
import { type Db, type Queries, queries } from "./open.js";

export interface RecordHead {
  /** 0 until something is recorded. */
  revision: number;
  commit: string | null;
  /** Where the live branch stood at the last publish. It differs from `commit` while a rollback holds. */
  branchTip: string | null;
}

export interface Publish {
  id: number;
  at: number;
  commit: string | null;
  cause: string;
  summary: string;
  /** Where a rollback from this publish leads. */
  previous: number | null;
}

export interface Identity {
  id: string;
  firstSeen: string;
  firstUrl: string | null;
  firstSite: string | null;
  /** JSON: the ids that another engine first gave it. Its main one is under "", and any other under its feed's address. */
  feedIds: string | null;
  /** What hid it in the last publish that had it. */
  hiddenBy: "itself" | "draft original" | "unlisted original" | null;
  /** The secret part of its address as a shared draft. */
  shareToken: string | null;
}

/** The traits that identify a file. `title` is a hash, or "" for none. Null means unknown, or for `day` undated. */
export interface Traits {
  path: string;
  hash: string | null;
  title: string | null;
  day: string | null;
}

export type IdentifiedFile = Identity & Traits;

/** A file that had this id from the publish `since` up to, but not in, the publish `until`. */
export interface RecordedFile extends IdentifiedFile {
  since: number;
  until: number | null;
}

/** An entry has held a URL from this time on, or will if it is scheduled. */
export interface HeldUrl {
  url: string;
  identity: string;
  since: number;
}

const PUBLISH = `SELECT id, at, commit_id AS "commit", cause, summary, previous FROM publishes`;
const FILE = `SELECT path, hash, title, day, since, until, id, first_seen AS firstSeen, first_url AS firstUrl,
  first_site AS firstSite, feed_ids AS feedIds, hidden_by AS hiddenBy, share_token AS shareToken
  FROM identity_paths JOIN identities USING (id)`;
/** Publishes from before format 2 have no record of their paths. */
const HAS_PATHS = "id >= (SELECT since FROM identity_paths WHERE until IS NOT 0 ORDER BY since LIMIT 1)";

const SITE_RULES = `coalesce(nullif(rules_version, 0), ${RULES_VERSION})`;

/** Reads the records in app.db, or their copy in content.db. */
export function createRecordReader(db: Db) {
  const sql = queries(db);
  return {
    head: () =>
      sql.one(`SELECT revision, commit_id AS "commit", branch_tip AS branchTip FROM record_head`) as RecordHead,

    /** The RULES_VERSION that first published the site, or the current one if nothing is published yet. */
    rulesVersion: () => sql.value(`SELECT ${SITE_RULES} FROM record_head`) as number,

    /** Newest first. A publish that a fast clock dated in the future gets the next one's time, or else the current time. */
    publishes(limit: number): Publish[] {
      const now = Date.now();
      let next = now;
      return sql.all<Publish>(`${PUBLISH} ORDER BY id DESC LIMIT ?`, limit).map((publish) => {
        next = publish.at > now ? next : publish.at;
        return { ...publish, at: next };
      });
    },
    countPublishes: () => sql.value<number>("SELECT count(*) FROM publishes") ?? 0,
    publish: (id: number) => sql.one<Publish>(`${PUBLISH} WHERE id = ?`, id),
    lastPublishOf: (commit: string) =>
      sql.one<Publish>(`${PUBLISH} WHERE commit_id = ? ORDER BY id DESC LIMIT 1`, commit),

    /** Each commit's last publish, if its files are recorded. The last one that was pushed comes first. */
    publishedCommits: () =>
      new Map(
        sql
          .all<{ commit: string; id: number }>(
            `SELECT commit_id AS "commit", max(id) AS id FROM publishes WHERE commit_id IS NOT NULL AND ${HAS_PATHS}
             GROUP BY commit_id ORDER BY max(iif(cause = 'rollback', 0, id)) DESC`,
          )
          .map(({ commit, id }) => [commit, id]),
      ),

    liveFiles(paths: Iterable<string>): Map<string, RecordedFile> {
      const [isAmong, values] = among("path", paths);
      const rows = sql.all<RecordedFile>(`${FILE} WHERE until IS NULL AND ${isAmong}`, values);
      return new Map(rows.map((file) => [file.path, file]));
    },
    liveFileAt: (path: string) => sql.one<RecordedFile>(`${FILE} WHERE until IS NULL AND path = ?`, path),
    /** Every file that was ever published: the live ones, then the most recently gone. */
    allFiles: () => sql.all<RecordedFile>(`${FILE} ORDER BY until DESC NULLS FIRST, path`),

    /** Like `allFiles`, but without the ids that are live at other paths. */
    filesFreeFor(paths: Iterable<string>): RecordedFile[] {
      const [isAmong, values] = among("path", paths);
      const settled = `SELECT id FROM identity_paths WHERE until IS NULL AND NOT ${isAmong}`;
      const isFree = `iif(until IS NULL, ${isAmong}, id NOT IN (${settled}))`;
      return sql.all(`${FILE} WHERE ${isFree} ORDER BY until DESC NULLS FIRST, path`, values);
    },
    sharedAs: (token: string) => sql.value<string>("SELECT id FROM identities WHERE share_token = ?", token),
    hasIdentity: (id: string) => sql.one("SELECT 1 FROM identities WHERE id = ?", id) !== undefined,

    /** The identity that last held a URL in public. */
    lastHolderOf: (looseUrl: string, now: number) =>
      sql.value<string>(
        "SELECT identity FROM url_history WHERE loose_url = ? AND since <= ? ORDER BY since DESC LIMIT 1",
        looseUrl,
        now,
      ),
    /** When an entry was last published at exactly this URL, or 0. */
    heldAt: (url: string, identity: string) =>
      sql.value<number>(
        "SELECT since FROM url_history WHERE loose_url = ? AND identity = ? AND url = ?",
        looseKey(url),
        identity,
        url,
      ) ?? 0,

    /** Oldest first. */
    urlsHeldAfter: (now: number) =>
      sql.all<HeldUrl>("SELECT url, identity, since FROM url_history WHERE since > ? ORDER BY since", now),

    previewTokens: () =>
      new Map(
        sql
          .all<{ branch: string; token: string }>("SELECT branch, token FROM previews")
          .map(({ branch, token }) => [branch, token]),
      ),

    /** Undefined when that publish has no such record. `content` is JSON, or null for an entry that was left out. */
    lastGood: (publish: number, name: string) =>
      sql.one<{ content: string | null }>(
        "SELECT content FROM last_good LEFT JOIN versions ON key = version WHERE publish = ? AND name = ?",
        publish,
        name,
      ),
  };
}

export type RecordReader = ReturnType<typeof createRecordReader>;

export function createRecordWriter(db: Db) {
  const sql = queries(db);
  return {
    raiseRevision: () => void sql.run("UPDATE record_head SET revision = revision + 1"),

    setLive: (commit: string | null, branchTip: string | null) =>
      void sql.run(
        `UPDATE record_head SET commit_id = ?, branch_tip = ?, rules_version = ${SITE_RULES}`,
        commit,
        branchTip,
      ),

    logPublish: (publish: Publish) =>
      void sql.run(
        `INSERT INTO publishes (id, at, commit_id, cause, summary, previous)
         VALUES (@id, @at, @commit, @cause, @summary, @previous)`,
        publish,
      ),

    saveFile(file: IdentifiedFile, since: number): void {
      sql.run(
        `INSERT OR REPLACE INTO identities (id, first_seen, first_url, first_site, feed_ids, hidden_by, share_token)
         VALUES (@id, @firstSeen, @firstUrl, @firstSite, @feedIds, @hiddenBy, @shareToken)`,
        file,
      );
      sql.run("INSERT OR REPLACE INTO identity_paths VALUES (@path, @since, @id, NULL, @hash, @title, @day)", {
        ...file,
        since,
      });
    },

    endFile: (path: string, until: number) =>
      void sql.run("UPDATE identity_paths SET until = ? WHERE path = ? AND until IS NULL", until, path),

    /** A URL that has been public keeps its row, even when its entry is scheduled anew. */
    holdUrl: (url: string, identity: string, since: number, now: number) =>
      void sql.run(
        `INSERT INTO url_history (url, loose_url, identity, since) VALUES (@url, @looseUrl, @identity, @since)
         ON CONFLICT DO UPDATE SET since = iif(since <= @now AND @since > @now, since, @since)`,
        { url, looseUrl: looseKey(url), identity, since, now },
      ),

    /** A scheduled entry that is moved or deleted before its date leaves no record. */
    releaseUnseenUrl: (url: string, identity: string, now: number) =>
      void sql.run(
        "DELETE FROM url_history WHERE loose_url = ? AND identity = ? AND since > ?",
        looseKey(url),
        identity,
        now,
      ),

    savePreview: (branch: string, token: string) =>
      void sql.run("INSERT OR REPLACE INTO previews VALUES (?, ?)", branch, token),
    dropPreview: (branch: string) => void sql.run("DELETE FROM previews WHERE branch = ?", branch),

    saveLastGood(publish: number, versions: { name: string; key: string | null; content: string | null }[]): void {
      sql.run("DELETE FROM last_good WHERE publish = ?", publish);
      for (const { name, key, content } of versions) {
        sql.run("INSERT INTO last_good VALUES (?, ?, ?)", publish, name, key);
        if (key !== null) sql.run("INSERT OR IGNORE INTO versions VALUES (?, ?)", key, content);
      }
    },
  };
}

export type RecordWriter = ReturnType<typeof createRecordWriter>;

/** Where an entry last was, for one that is no longer public. */
export const lastUrlOf = (sql: Queries, id: string): string | undefined =>
  sql.value("SELECT url FROM url_history WHERE identity = ? ORDER BY since DESC LIMIT 1", id);
