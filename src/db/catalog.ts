import type { Term } from "../content/entry.js";
import type { Kind } from "../content/layout.js";
import { looseKey } from "../content/routes.js";
import { createDrawingReader } from "./drawings.js";
import type { Queries } from "./open.js";
import type { ServedFile, StoredEntry } from "./rows.js";
import { type Scope, visibleIn } from "./scope.js";
import { conditionOf, ORDERS, type Selection } from "./selection.js";

export interface CatalogEntry extends StoredEntry {
  /** It changes if anything else here does, or the document's key. */
  fingerprint: string;
  document: number;
}

/** `entry` is its id, and `blob` its file's hash. */
export interface PublicFile {
  entry: string;
  url: string;
  blob: string;
}

export const ENTRY_COLUMNS = "data, document, fingerprint";

export interface EntryData {
  fingerprint: string;
  data: string;
  document: number;
}

export function toEntry({ data, document, fingerprint }: EntryData): CatalogEntry {
  const entry = JSON.parse(data) as CatalogEntry;
  entry.document = document;
  entry.fingerprint = fingerprint;
  return entry;
}

/** An entry's position in its sequence. */
type Position = Pick<StoredEntry, "kind" | "path" | "showName" | "section"> & { time: number; home: string };

const NEWEST_FIRST = ORDERS.newest;

/** Reads one edition of the site. */
export function createCatalog(sql: Queries, scope: Scope) {
  const visible = visibleIn(scope);
  const listed = `${visible} AND +e.home IS NOT NULL`;
  const { edition, now } = scope;
  const entries = (condition: string, values: object, ending = NEWEST_FIRST) =>
    sql
      .all<EntryData>(`SELECT ${ENTRY_COLUMNS} FROM entries e WHERE ${visible} AND ${condition} ${ending}`, {
        edition,
        now,
        ...values,
      })
      .map(toEntry);
  const file = (condition: string, value: string) =>
    sql.one<ServedFile & { width: number | null }>(
      `SELECT e.path, e.hash, e.size, e.width FROM files e WHERE ${visible} AND ${condition} ORDER BY e.draft, e.path LIMIT 1`,
      { edition, now, value },
    );

  /** The SQL that selects `columns` of a selection's entries, in no order, and its parameters. */
  function select(columns: string, selection: Selection): [query: string, values: object] {
    const [condition, values] = conditionOf(selection);
    const query = `SELECT ${columns} FROM entries e WHERE ${visible} AND ${condition}`;
    return [query, { edition, now, limit: -1, offset: 0, ...values }];
  }

  return {
    list(selection: Selection): CatalogEntry[] {
      // Sorts only ids, and then reads the data of the entries on the page.
      const order = ORDERS[selection.order ?? "newest"];
      const [ids, values] = select("e.id", selection);
      const page = `${ids} ${order} LIMIT @limit OFFSET @offset`;
      return sql
        .all<EntryData>(`SELECT ${ENTRY_COLUMNS} FROM entries e WHERE e.id IN (${page}) ${order}`, values)
        .map(toEntry);
    },
    /** The ids of all the entries of a selection, in its order. */
    identities(selection: Selection): string[] {
      const [query, values] = select("e.identity", selection);
      return sql.column<string>(`${query} ${ORDERS[selection.order ?? "newest"]}`, values);
    },
    /** The files of public posts and episodes, newest first. A document's key begins with its file's hash. */
    publicFiles: () =>
      sql.all<PublicFile>(
        `SELECT e.identity AS entry, e.url, substr(e.document_key, 1, instr(e.document_key || ' ', ' ') - 1) AS blob
         FROM entries e WHERE ${listed} AND e.kind IN ('post', 'episode') ${NEWEST_FIRST}`,
        { edition, now },
      ),

    /** When each listed entry last changed, the newest entry first, and what it asks of search engines. */
    changeDates: (limit: number, offset: number) =>
      sql.all<{ url: string; iso: string | null; noindex: number | null; canonical: string | null }>(
        `SELECT e.url, coalesce(e.data ->> '$.updated.iso', e.data ->> '$.date.iso') AS iso,
           e.data ->> '$.noindex' AS noindex, e.data ->> '$.canonical' AS canonical FROM entries e WHERE e.id IN (
           SELECT e.id FROM entries e WHERE ${listed} ${NEWEST_FIRST} LIMIT @limit OFFSET @offset
         ) ${NEWEST_FIRST}`,
        { edition, now, limit, offset },
      ),

    /** Includes unlisted entries. */
    all: (kind?: Kind) => entries(kind ? "e.kind = @kind" : "1", { kind }),

    translations: (key: string) =>
      entries("e.translation_key = @key AND +e.home IS NOT NULL", { key }, "ORDER BY e.home, e.path"),

    /** The home pages of the site's other languages. */
    homes: () =>
      sql.all<{ home: string; language: string }>(
        `SELECT e.home, coalesce(min(e.data ->> '$.language'), 'und') AS language FROM entries e
         WHERE e.home <> '/' AND ${visible} GROUP BY e.home ORDER BY e.home`,
        { edition, now },
      ),

    count: (selection: Selection) => sql.value<number>(...select("count(*)", selection)) ?? 0,
    /** The entry at this URL, or else one whose URL differs only in case, a last slash or `.html`. */
    entryNear: (url: string) =>
      entries(
        "e.loose_url = @loose",
        { url, loose: looseKey(url) },
        "ORDER BY e.url <> @url, e.draft, e.path LIMIT 1",
      )[0],

    /** The paths of the aliases that have a query, in any edition. */
    queriedPaths: () =>
      sql.column<string>(
        "SELECT DISTINCT substr(loose_url, 1, instr(loose_url, '?') - 1) FROM aliases WHERE loose_url GLOB '*[?]*=*'",
      ),

    entryWithAlias: (url: string) =>
      entries(
        "e.id IN (SELECT entry FROM aliases WHERE loose_url = @loose)",
        { loose: looseKey(url) },
        `${NEWEST_FIRST} LIMIT 1`,
      )[0],

    entryWithIdentity: (identity: string) => entries("e.identity = @identity", { identity }, "")[0],

    /** Whether an entry still exists, even as a draft or a scheduled entry. */
    holdsIdentity: (identity: string) =>
      sql.one(`SELECT 1 FROM entries e WHERE ${visibleIn({ ...scope, showHidden: true })} AND e.identity = @identity`, {
        edition,
        identity,
      }) !== undefined,

    adjacent({ kind, time, path, showName, section = "", home }: Position, side: "older" | "newer") {
      const [sign, order] = side === "older" ? ["<", "DESC"] : [">", "ASC"];
      const group = section ? "e.section = @section" : "e.kind = @kind AND +e.section IS NULL";
      const condition = `${group} AND (e.time, e.path) ${sign} (@time, @path) AND e.show_name IS @showName AND +e.home = @home`;
      return entries(
        condition,
        { kind, path, showName, section, home, time },
        `ORDER BY e.time ${order}, e.path ${order} LIMIT 1`,
      )[0];
    },

    mentioning: (identity: string) =>
      entries(
        "e.id IN (SELECT entry FROM mentions WHERE target = @identity) AND +e.home IS NOT NULL",
        { identity },
        `${NEWEST_FIRST} LIMIT 50`,
      ),

    /** The subquery reads only an index, where a join would read every entry. */
    terms: (taxonomy: string, home: string) =>
      sql.all<Term & { count: number }>(
        `SELECT t.slug, min(t.name) AS name, count(*) AS count FROM terms t WHERE t.taxonomy = @taxonomy
           AND +t.entry IN (SELECT e.id FROM entries e WHERE ${visible} AND +e.home = @home) GROUP BY t.slug ORDER BY t.slug`,
        { edition, now, taxonomy, home },
      ),
    /** Whether the listed entries of all languages have two or more terms. It reads only the ends of the index. */
    hasSeveralTerms(taxonomy: string): boolean {
      const [first, last] = ["ASC", "DESC"].map((order) =>
        sql.value<string>(
          `SELECT t.slug FROM terms t CROSS JOIN entries e ON e.id = t.entry
           WHERE t.taxonomy = @taxonomy AND ${listed} ORDER BY t.slug ${order} LIMIT 1`,
          { edition, now, taxonomy },
        ),
      );
      return first !== last;
    },
    /** Each `YYYY-MM` that has a post, newest first. */
    months: (home: string) =>
      sql.column<string>(
        `SELECT DISTINCT e.month FROM entries e WHERE ${visible} AND +e.home = @home AND e.kind = 'post' ORDER BY e.month DESC`,
        { edition, now, home },
      ),

    /** Whether any edition has a list or a feed that its engine declares. */
    hasListings: () => sql.value("SELECT 1 FROM listings LIMIT 1") !== undefined,
    listingUrls: () =>
      sql.column<string>(
        `SELECT DISTINCT l.url FROM listings l CROSS JOIN entries e ON e.id = l.entry WHERE ${listed} ORDER BY l.url`,
        { edition, now },
      ),
    /** The addresses of the pages that list posts below their text. */
    urlsOfListingPages: () =>
      sql.column<string>(
        `SELECT e.url FROM entries e WHERE ${visible} AND e.kind = 'page' AND e.data -> '$.lists' IS NOT NULL`,
        { edition, now },
      ),
    /** The address of every entry, newest first. Reading the layouts too is slower, because it parses each entry. */
    addresses: (withLayouts = false) =>
      sql.all<Pick<StoredEntry, "url" | "kind" | "layout">>(
        `SELECT e.url, e.kind, ${withLayouts ? "e.data ->> '$.layout'" : "NULL"} AS layout FROM entries e WHERE ${visible} ${NEWEST_FIRST}`,
        { edition, now },
      ),

    html: (document: number) => sql.value<string>("SELECT html FROM documents WHERE id = ?", document) ?? "",
    text: (document: number) => sql.value<string>("SELECT text FROM documents WHERE id = ?", document) ?? "",
    drawings: createDrawingReader(sql, scope),
    /** An episode's chapters and transcript, as JSON. */
    episodeTexts: (document: number) =>
      sql.value<string | null>("SELECT facts -> '$.episodeTexts' FROM documents WHERE id = ?", document),

    fileAt: (url: string) => file("e.url = @value", url),
    /** Finds a picture that can be resized. `width` is null for an SVG. */
    pictureWithHash: (hash: string) => file("e.hash = @value AND (e.width IS NOT NULL OR e.path LIKE '%.svg')", hash),
    /** The files that one entry refers to. `url` is null for a picture of which only copies are served. */
    filesOf: (owner: string) =>
      sql.all<ServedFile & { url: string | null; width: number | null }>(
        `SELECT e.url, e.path, e.hash, e.size, e.width FROM files e WHERE ${visible} AND e.owner = @owner`,
        { edition, now, owner },
      ),
    fileUrls: () =>
      sql.column<string>(`SELECT DISTINCT e.url FROM files e WHERE ${visible} AND e.url IS NOT NULL`, { edition, now }),
    /** The files that are always served, and those that are not pictures. */
    downloads: () =>
      sql.all<{ url: string; path: string }>(
        `SELECT DISTINCT e.url, e.path FROM files e WHERE ${visible} AND e.url IS NOT NULL AND (e.owner = e.path OR e.width IS NULL) ORDER BY e.url`,
        { edition, now },
      ),
    formerUrls: () => sql.column<string>("SELECT DISTINCT url FROM url_history WHERE since <= ?", now),

    /** When an entry last appeared or expired by the clock, and when the next will. */
    openings() {
      const edges = (sign: string, order: string) =>
        ["opens_at", "closes_at"].flatMap(
          (time) =>
            sql.value<number>(
              `SELECT ${time} FROM entries WHERE ${time} ${sign} ? AND +live = 1 AND draft = 0 ORDER BY ${time} ${order} LIMIT 1`,
              now,
            ) ?? [],
        );
      return { last: Math.max(0, ...edges("<=", "DESC")), next: Math.min(...edges(">", "ASC")) };
    },
  };
}

export type Catalog = ReturnType<typeof createCatalog>;
