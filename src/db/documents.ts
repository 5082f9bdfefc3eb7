import type { MediaFacts } from "../content/media.js";
import { type Db, queries } from "./open.js";

/** A rendered file, ready to store. `facts` and `externalUrls` are JSON. */
export interface DocumentRow {
  key: string;
  facts: string;
  externalUrls: string;
  html: string;
  text: string;
  searchTitle: string;
  searchBody: string;
}

/** The cache of rendered files. Readers reach a document only through an entry, so these writes show nowhere. */
export function createDocumentStore(db: Db) {
  const sql = queries(db);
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
      rows.forEach((row, at) => {
        sql.run(
          "INSERT OR REPLACE INTO search (rowid, title, body) VALUES (?, ?, ?)",
          ids[at],
          row.searchTitle,
          row.searchBody,
        );
      });
    }).immediate,

    /** Drops the documents that no entry uses, but for those in `keep`. */
    sweep: db.transaction((keep: () => ReadonlySet<string>): void => {
      const candidates = sql.all<{ id: number; key: string }>(
        "SELECT id, key FROM documents WHERE id NOT IN (SELECT document FROM entries)",
      );
      const kept = candidates.length > 0 ? keep() : new Set();
      const unused = candidates.filter(({ key }) => !kept.has(key));
      for (const { id } of unused) sql.run("DELETE FROM documents WHERE id = ?", id);
      for (const { id } of unused) sql.run("DELETE FROM search WHERE rowid = ?", id);
    }).immediate,

    findMedia(hash: string): MediaFacts | undefined {
      const facts = sql.value<string>("SELECT facts FROM media WHERE hash = ?", hash);
      return facts === undefined ? undefined : (JSON.parse(facts) as MediaFacts);
    },

    saveMedia(hash: string, facts: MediaFacts): void {
      sql.run("INSERT OR REPLACE INTO media (hash, facts) VALUES (?, ?)", hash, JSON.stringify(facts));
    },
  };
}

export type DocumentStore = ReturnType<typeof createDocumentStore>;
