import { foldForSearch } from "../content/search/fold.js";
import type { Terms } from "../content/search/query.js";
import { type CatalogEntry, ENTRY_COLUMNS, type EntryData, toEntry } from "./catalog.js";
import { MISSING_FROM_SEARCH } from "./documents.js";
import type { Queries } from "./open.js";
import { type Scope, visibleIn } from "./scope.js";

/** BM25 costs time for every match, and says little about words that this many posts contain. */
const MAX_RANKED = 1500;

/** Only this many of the shortest matching titles are compared with the query. */
const MAX_TITLES = 50;

const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;

export const isIndexed = (sql: Queries, term: string): boolean =>
  sql.value("SELECT 1 FROM search WHERE search MATCH ? LIMIT 1", quoted(term)) !== undefined;

export const isSearchWhole = (sql: Queries): boolean =>
  sql.value(`SELECT 1 ${MISSING_FROM_SEARCH} LIMIT 1`) === undefined;

const wordsOf = (folded: string) => [...new Set(folded.toLowerCase().match(/[\p{L}\p{N}\p{Co}]+/gu))].join(" ");

/** The ids of the entries whose title is the query. BM25 would put a long one behind short ones that repeat its words. */
function exactTitles(sql: Queries, scope: Scope, phrases: Terms[][]): number[] {
  const typed = phrases.flatMap(([asTyped = []]) => asTyped);
  return sql
    .all<{ id: number; title: string | null }>(
      `SELECT e.id, e.title FROM search s CROSS JOIN entries e ON e.document = s.rowid
       WHERE s.title MATCH @match AND ${visibleIn(scope)} ORDER BY length(e.title) LIMIT ${MAX_TITLES}`,
      { edition: scope.edition, now: scope.now, match: `^${typed.map(quoted).join(" ")}` },
    )
    .filter(({ title }) => wordsOf(foldForSearch(title ?? "")) === wordsOf(typed.join(" ")))
    .map(({ id }) => id);
}

export interface SearchQuery {
  /** An entry must have every phrase, in any of its forms. Terms are folded text, and never FTS5 syntax. */
  phrases: Terms[][];
  /** The home page of the language to search, or null for all languages. */
  home: string | null;
  limit: number;
  offset: number;
}

export const matchOf = (phrases: Terms[][]) =>
  phrases.map((ways) => `(${ways.map((terms) => terms.map(quoted).join(" ")).join(" OR ")})`).join(" AND ");

const visibleMatches = (scope: Scope) =>
  `FROM search s CROSS JOIN entries e ON e.document = s.rowid
   WHERE search MATCH @match AND ${visibleIn(scope)} AND e.home = coalesce(@home, e.home)`;

/** Stops counting at `limit`, so that a common word costs no more on a large blog. */
export function countMatches(sql: Queries, scope: Scope, { phrases, ...range }: SearchQuery): number {
  if (phrases.length === 0) return 0;
  const values = { edition: scope.edition, now: scope.now, match: matchOf(phrases), ...range };
  return (
    sql.value<number>(`SELECT count(*) FROM (SELECT 1 ${visibleMatches(scope)} LIMIT @limit OFFSET @offset)`, values) ??
    0
  );
}

export function searchEntries(sql: Queries, scope: Scope, { phrases, ...range }: SearchQuery): CatalogEntry[] {
  if (phrases.length === 0) return [];
  const match = matchOf(phrases);
  const exact = JSON.stringify(exactTitles(sql, scope, phrases));
  const values = { edition: scope.edition, now: scope.now, match, exact, ...range };
  const matches =
    sql.value<number>(
      "SELECT count(*) FROM (SELECT 1 FROM search WHERE search MATCH ? LIMIT ?)",
      match,
      MAX_RANKED + 1,
    ) ?? 0;

  const rank =
    matches > MAX_RANKED
      ? "s.rowid NOT IN (SELECT rowid FROM search WHERE title MATCH @match)"
      : "bm25(search, 10.0, 1.0)";
  const rows = sql.all<EntryData>(
    `SELECT ${ENTRY_COLUMNS} FROM entries JOIN (
       SELECT e.id, e.id IN (SELECT value FROM json_each(@exact)) AS is_exact, ${rank} AS score, e.time, e.path
       ${visibleMatches(scope)}
       ORDER BY is_exact DESC, score, e.time DESC, e.path DESC LIMIT @limit OFFSET @offset
     ) hit USING (id) ORDER BY hit.is_exact DESC, hit.score, hit.time DESC, hit.path DESC`,
    values,
  );
  return rows.map(toEntry);
}
