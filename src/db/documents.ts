import type { Outcome } from "../content/diagrams/diagram.js";
import type { MediaInfo } from "../content/media.js";
import { findOutcome, saveOutcomes } from "./drawings.js";
import { type Db, queries } from "./open.js";

/** A rendered file, ready to store. `facts` and `externalUrls` are JSON. */
export interface DocumentRow {
  key: string;
  facts: string;
  externalUrls: string;
  html: string;
  text: string;
  /** Unset for one that is put into the search index later. */
  searchTitle?: string;
  searchBody?: string;
  /** Its diagrams, by key. */
  drawings?: Map<string, Outcome>;
}

/** The entries that a search cannot find yet. FTS5 keeps a row in `search_docsize` for each of its own. */
export const MISSING_FROM_SEARCH = "FROM entries WHERE document NOT IN (SELECT id FROM search_docsize)";

/** The cache of rendered files. Readers reach a document only through an entry, so these writes are invisible. */
export function createDocumentStore(db: Db) {
  const sql = queries(db);
  const saveSearchRow = (id: number | undefined, { searchTitle, searchBody }: DocumentRow) =>
    searchBody === undefined
      ? sql.run("DELETE FROM search WHERE rowid = ?", id)
      : sql.run("INSERT OR REPLACE INTO search (rowid, title, body) VALUES (?, ?, ?)", id, searchTitle, searchBody);

  return {
    find: (key: string) =>
      sql.one<Pick<DocumentRow, "facts" | "externalUrls">>(
        "SELECT facts, external_urls AS externalUrls FROM documents WHERE key = ?",
        key,
      ),

    whole: (key: string) =>
      sql.one<Omit<DocumentRow, "searchTitle" | "searchBody">>(
        "SELECT key, facts, external_urls AS externalUrls, html, text FROM documents WHERE key = ?",
        key,
      ),

    save: db.transaction((rows: DocumentRow[]) => {
      // All documents go first: a statement that can roll back makes FTS5 flush what it holds.
      const ids = rows.map(({ key, facts, externalUrls, html, text }) =>
        sql.value<number>(
          `INSERT INTO documents (key, facts, external_urls, html, text) VALUES (?, ?, ?, ?, ?)
           ON CONFLICT (key) DO UPDATE SET facts = excluded.facts, external_urls = excluded.external_urls,
             html = excluded.html, text = excluded.text
           RETURNING id`,
          key,
          facts,
          externalUrls,
          html,
          text,
        ),
      );
      for (const [at, { drawings }] of rows.entries()) if (drawings) saveOutcomes(sql, ids[at], drawings);
      for (const [at, row] of rows.entries()) saveSearchRow(ids[at], row);
    }).immediate,

    /** In the order of their ids, which is the one that FTS5 takes fastest. */
    keysMissingFromSearch: () =>
      sql.column<string>(`SELECT key FROM documents WHERE id IN (SELECT document ${MISSING_FROM_SEARCH}) ORDER BY id`),

    saveSearchText: db.transaction((rows: DocumentRow[]) => {
      for (const row of rows) saveSearchRow(sql.value("SELECT id FROM documents WHERE key = ?", row.key), row);
    }).immediate,

    /** Deletes the documents that no entry uses, except those in `keep`. A document's key begins with its file's hash. */
    sweep: db.transaction((keep: (hashes: ReadonlySet<string>) => ReadonlySet<string>): void => {
      const candidates = sql.all<{ id: number; key: string }>(
        "SELECT id, key FROM documents WHERE id NOT IN (SELECT document FROM entries)",
      );
      const kept = keep(new Set(candidates.map(({ key }) => key.replace(/ .*/s, ""))));
      const unused = candidates.filter(({ key }) => !kept.has(key));
      for (const { id } of unused) sql.run("DELETE FROM documents WHERE id = ?", id);
      for (const { id } of unused) sql.run("DELETE FROM search WHERE rowid = ?", id);
    }).immediate,

    findOutcome: (key: string) => findOutcome(sql, key),

    findMedia(hash: string): MediaInfo | undefined {
      const facts = sql.value<string>("SELECT facts FROM media WHERE hash = ?", hash);
      return facts === undefined ? undefined : (JSON.parse(facts) as MediaInfo);
    },

    saveMedia(hash: string, facts: MediaInfo): void {
      sql.run("INSERT OR REPLACE INTO media (hash, facts) VALUES (?, ?)", hash, JSON.stringify(facts));
    },
  };
}

export type DocumentStore = ReturnType<typeof createDocumentStore>;
