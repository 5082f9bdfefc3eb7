import { type CatalogEntry, ENTRY_COLUMNS, type EntryData, toEntry } from "./catalog.js";
import { type Db, queries } from "./open.js";
import { LIVE } from "./rows.js";

const STATES = {
  all: "1",
  drafts: "e.draft > 0",
  scheduled: "e.draft = 0 AND e.opens_at > @now",
  pages: "e.kind = 'page'",
  // Some engines take a draft for a page until it has a date.
  posts: "(e.kind = 'post' OR (e.draft = 1 AND e.month IS NULL))",
};

export type EntryFilter = keyof typeof STATES;

export interface EntryQuery {
  filter: EntryFilter;
  /** What was typed, to be found in titles and paths. */
  words: string;
  /** The same as an FTS5 query, to be found in the text. */
  match: string;
  limit: number;
  offset: number;
}

/** Reads the live entries as their author sees them, with the drafts and the scheduled ones. */
export function createEditorEntries(db: Db) {
  const sql = queries(db);
  const one = (condition: string, value: string): CatalogEntry | undefined =>
    sql
      .all<EntryData>(
        `SELECT ${ENTRY_COLUMNS} FROM entries WHERE +live = 1 AND ${condition} ORDER BY draft LIMIT 1`,
        value,
      )
      .map(toEntry)[0];

  return {
    atPath: (path: string) => one("path = ?", path),
    atUrl: (looseUrl: string) => one("loose_url = ?", looseUrl),

    /** Newest first. */
    list({ filter, words, match, limit, offset }: EntryQuery): CatalogEntry[] {
      const inText = match ? "OR e.document IN (SELECT rowid FROM search WHERE search MATCH @match)" : "";
      const isFound = words ? `instr(lower(coalesce(e.title, '') || ' ' || e.path), lower(@words)) ${inText}` : "1";
      const order = "ORDER BY e.time DESC, e.path DESC";
      const ids = `SELECT e.id FROM entries e WHERE +e.live = 1 AND ${STATES[filter]} AND (${isFound})`;
      const query = `SELECT ${ENTRY_COLUMNS} FROM entries e WHERE id IN (${ids} ${order} LIMIT @limit OFFSET @offset) ${order}`;
      return sql.all<EntryData>(query, { now: Date.now(), words, match, limit, offset }).map(toEntry);
    },

    count: (filter: EntryFilter) =>
      sql.value<number>(`SELECT count(*) FROM entries e WHERE +e.live = 1 AND ${STATES[filter]}`, {
        now: Date.now(),
      }) ?? 0,

    /** The entry files that have an error, and so are left out or show their last good version. */
    broken: () =>
      sql.column<string>(
        `SELECT DISTINCT file FROM problems JOIN identity_paths ON path = file AND until IS NULL
         WHERE edition = ${LIVE} AND severity = 'error' ORDER BY file LIMIT 50`,
      ),

    /** The latest path of the entry that had this one. Undefined if no entry ever had it. */
    latestPathOf: (path: string) =>
      sql.value<string>(
        `SELECT path FROM identity_paths WHERE id = (
           SELECT id FROM identity_paths WHERE path = ? ORDER BY until DESC NULLS FIRST LIMIT 1
         ) ORDER BY until DESC NULLS FIRST LIMIT 1`,
        path,
      ),

    /** The latest path of the entry that last had this address, even if it is deleted. */
    pathOfHolder: (looseUrl: string) =>
      sql.value<string>(
        `SELECT path FROM identity_paths WHERE id = (
           SELECT identity FROM url_history WHERE loose_url = ? ORDER BY since DESC LIMIT 1
         ) ORDER BY until DESC NULLS FIRST LIMIT 1`,
        looseUrl,
      ),

    /** The last paths of deleted entries, and when each was deleted, the latest first. */
    deleted: () =>
      sql.all<{ path: string; at: number | null }>(
        `SELECT path, (SELECT at FROM publishes WHERE id = until) AS at FROM (
           SELECT path, max(until) AS until FROM identity_paths GROUP BY id HAVING count(until) = count(*)
         ) WHERE path NOT IN (SELECT path FROM identity_paths WHERE until IS NULL) GROUP BY path ORDER BY max(until) DESC`,
      ),
  };
}

export type EditorEntries = ReturnType<typeof createEditorEntries>;
