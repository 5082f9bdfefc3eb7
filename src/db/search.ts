import type { Terms } from "../content/search/query.js";
import { type CatalogEntry, type EntryData, toEntry } from "./catalog.js";
import { MISSING_FROM_SEARCH } from "./documents.js";
import type { Queries } from "./open.js";
import { type Scope, visibleIn } from "./scope.js";

/** BM25 costs time for every match, and tells little about words that so many posts hold. */
const MOST_RANKED = 1500;

const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;

export const isIndexed = (sql: Queries, term: string): boolean =>
  sql.value("SELECT 1 FROM search WHERE search MATCH ? LIMIT 1", quoted(term)) !== undefined;

export const isSearchWhole = (sql: Queries): boolean =>
  sql.value(`SELECT 1 ${MISSING_FROM_SEARCH} LIMIT 1`) === undefined;

/** Finds the entries that hold every phrase, in one of its ways. Terms are folded text; none of their characters is syntax. */
export function searchEntries(
  sql: Queries,
  scope: Scope,
  phrases: Terms[][],
  limit: number,
  offset: number,
): CatalogEntry[] {
  if (phrases.length === 0) return [];
  const match = phrases
    .map((ways) => `(${ways.map((terms) => terms.map(quoted).join(" ")).join(" OR ")})`)
    .join(" AND ");
  const values = { edition: scope.edition, now: scope.now, match, limit, offset };
  const matches =
    sql.value<number>(
      "SELECT count(*) FROM (SELECT 1 FROM search WHERE search MATCH ? LIMIT ?)",
      match,
      MOST_RANKED + 1,
    ) ?? 0;

  const rank =
    matches > MOST_RANKED
      ? "s.rowid NOT IN (SELECT rowid FROM search WHERE title MATCH @match)"
      : "bm25(search, 10.0, 1.0)";
  const rows = sql.all<EntryData>(
    `SELECT data, document FROM entries JOIN (
       SELECT e.id, ${rank} AS score, e.time, e.path FROM search s CROSS JOIN entries e ON e.document = s.rowid
       WHERE search MATCH @match AND ${visibleIn(scope)} AND e.home IS NOT NULL
       ORDER BY score, e.time DESC, e.path DESC LIMIT @limit OFFSET @offset
     ) hit USING (id) ORDER BY hit.score, hit.time DESC, hit.path DESC`,
    values,
  );
  return rows.map(toEntry);
}
