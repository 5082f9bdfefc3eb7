import { type Db, queries } from "./open.js";
import type { Dependency, EntryKey, StoredEntry } from "./rows.js";

/** The data about one entry that planning another may use. */
export type EntrySummary = Pick<StoredEntry, "path" | "url" | "identity" | "draft" | "opensAt"> & {
  isSerial: boolean;
  isUnlisted: boolean;
  isIntro: boolean;
  /** The home page that lists it, or null if it is unlisted. */
  home: string | null;
  translationKey: string | null;
};

const CONDITIONS: Record<EntryKey, string> = {
  path: "path = ?",
  stem: "stem = ?",
  name: "name = ?",
  url: "loose_url = ?",
  alias: "id IN (SELECT entry FROM aliases WHERE loose_url = ?)",
  id: "identity = ?",
  guid: "guid = ? AND +kind <> 'page'",
  show: "kind = 'show' AND show_name = ?",
  listing: "id IN (SELECT entry FROM listings WHERE url = ?)",
  // The value is `TAXONOMY/SLUG`.
  term: "id IN (SELECT entry FROM terms WHERE taxonomy = ? AND slug = ?)",
  translation: "translation_key = ?",
};

/** Queries the live entries for an incremental plan. */
export function createLiveEntryStore(db: Db) {
  const sql = queries(db);
  return {
    find: (kind: EntryKey, value: string): EntrySummary[] =>
      sql
        .all<EntrySummary>(
          `SELECT path, url, identity, draft, opens_at AS opensAt, iif(kind = 'show', data ->> '$.show.serial', 0) AS isSerial,
             iif(kind = 'page', data ->> '$.isIntro', 0) AS isIntro,
             home IS NULL AS isUnlisted, home, translation_key AS translationKey
           FROM entries WHERE +live = 1 AND ${CONDITIONS[kind]}`,
          kind === "term" ? value.split("/") : value,
        )
        .map((row) => ({
          ...row,
          draft: Boolean(row.draft),
          isSerial: Boolean(row.isSerial),
          isUnlisted: Boolean(row.isUnlisted),
          isIntro: Boolean(row.isIntro),
        })),

    at(path: string): StoredEntry | undefined {
      const data = sql.value<string>("SELECT data FROM entries WHERE +live = 1 AND path = ?", path);
      return data === undefined ? undefined : (JSON.parse(data) as StoredEntry);
    },

    /** Some of the posts and episodes that are listed, now or once they are due. */
    listedPaths: (limit: number) =>
      sql.column<string>(
        `SELECT path FROM entries WHERE +live = 1 AND kind IN ('post', 'episode') AND draft = 0 AND home IS NOT NULL LIMIT ?`,
        limit,
      ),

    documentKeyOf: (identity: string) =>
      sql.value<string>("SELECT document_key FROM entries WHERE +live = 1 AND identity = ?", identity),

    dependingOn: ({ kind, value }: Dependency) =>
      sql.column<string>(
        "SELECT path FROM entries WHERE +live = 1 AND id IN (SELECT entry FROM dependencies WHERE value = ? AND kind = ?)",
        value,
        kind,
      ),

    /** Every path that the live site holds anything for. */
    paths: () =>
      sql.column<string>(
        `SELECT path FROM entries WHERE live = 1 UNION SELECT owner FROM files WHERE live = 1
         UNION SELECT owner FROM problems WHERE edition = 0 AND owner <> ''
         UNION SELECT path FROM identity_paths WHERE until IS NULL`,
      ),

    /** Includes files that were skipped with a warning, because without a row they have no dependencies. */
    pathsWithErrors: () =>
      sql.column<string>(
        `SELECT owner FROM problems INDEXED BY problems_errors WHERE edition = 0 AND severity = 'error' AND owner <> ''
         UNION SELECT owner FROM (SELECT DISTINCT owner FROM problems WHERE edition = 0 AND owner <> '')
         WHERE (NOT EXISTS (SELECT 1 FROM entries WHERE path = owner)
             OR owner IN (SELECT path FROM entries WHERE live = 0) AND NOT EXISTS (SELECT 1 FROM entries WHERE path = owner AND +live = 1))
           AND EXISTS (SELECT 1 FROM identity_paths WHERE path = owner AND until IS NULL)`,
      ),
  };
}

export type LiveEntryStore = ReturnType<typeof createLiveEntryStore>;
