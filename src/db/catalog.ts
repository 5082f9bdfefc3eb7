import type { Kind } from "../content/layout.js";
import { looseKey } from "../content/routes.js";
import type { Queries } from "./open.js";
import type { ServedFile, StoredEntry } from "./rows.js";
import { type Scope, visibleIn } from "./scope.js";

export interface CatalogEntry extends StoredEntry {
  document: number;
}

export interface Selection {
  kind?: Kind;
  tag?: string;
  /** `YYYY` or `YYYY-MM`. */
  period?: string;
  showName?: string;
  /** The home page of one language. */
  home?: string;
  /** The address of another engine's list or feed. */
  listing?: string;
  /** The earliest date. */
  from?: number;
  isDated?: boolean;
  /** The id of one entry. */
  identity?: string;
  order?: keyof typeof ORDERS;
  limit?: number;
  offset?: number;
}

/** `entry` is its id, and `blob` its file's hash. */
export interface PublicFile {
  entry: string;
  url: string;
  blob: string;
}

export interface EntryData {
  data: string;
  document: number;
}

export function toEntry({ data, document }: EntryData): CatalogEntry {
  const entry = JSON.parse(data) as CatalogEntry;
  entry.document = document;
  return entry;
}

const NEWEST_FIRST = "ORDER BY e.time DESC, e.path DESC";

const ORDERS = {
  newest: NEWEST_FIRST,
  "newest, then by name": "ORDER BY e.month IS NULL, e.time DESC, iif(e.month IS NULL, e.path, NULL), e.path DESC",
};

/** Reads one edition of the site. */
export function createCatalog(sql: Queries, scope: Scope) {
  const visible = visibleIn(scope);
  const listed = `${visible} AND +e.home IS NOT NULL`;
  const { edition, now } = scope;
  const entries = (condition: string, values: object, ending = NEWEST_FIRST) =>
    sql
      .all<EntryData>(`SELECT e.data, e.document FROM entries e WHERE ${visible} AND ${condition} ${ending}`, {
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

  function conditionOf({ kind, tag, period, showName, home, listing, from, isDated, identity }: Selection): string {
    // An unlisted show still has its own page and feed.
    const inShow = "(+e.home IS NOT NULL OR e.kind = 'show' OR e.data ->> '$.isListedInShow')";
    const isListed = showName === undefined ? "+e.home IS NOT NULL" : inShow;
    const conditions = [
      from !== undefined && "e.time >= @from",
      home === undefined ? isListed : "+e.home = @home",
      listing !== undefined && "e.id IN (SELECT entry FROM listings WHERE url = @listing)",
      identity !== undefined && "e.identity = @identity",
      isDated && "e.month IS NOT NULL",
      kind && "e.kind = @kind",
      tag !== undefined && "e.id IN (SELECT entry FROM tags WHERE slug = @tag)",
      period && "substr(e.month, 1, length(@period)) = @period",
      showName !== undefined && "e.show_name = @showName",
    ];
    return conditions.filter(Boolean).join(" AND ");
  }

  return {
    list(selection: Selection): CatalogEntry[] {
      // Sorts only ids, and then reads the data of the entries on the page.
      const order = ORDERS[selection.order ?? "newest"];
      const page = `SELECT e.id FROM entries e WHERE ${visible} AND ${conditionOf(selection)} ${order} LIMIT @limit OFFSET @offset`;
      const values = { edition, now, limit: -1, offset: 0, ...selection };
      return sql
        .all<EntryData>(`SELECT e.data, e.document FROM entries e WHERE e.id IN (${page}) ${order}`, values)
        .map(toEntry);
    },

    /** The files of public posts and episodes, newest first. A document's key begins with its file's hash. */
    publicFiles: () =>
      sql.all<PublicFile>(
        `SELECT e.identity AS entry, e.url, substr(e.document_key, 1, instr(e.document_key || ' ', ' ') - 1) AS blob
         FROM entries e WHERE ${listed} AND e.kind IN ('post', 'episode') ${NEWEST_FIRST}`,
        { edition, now },
      ),

    /** When each listed entry last changed, the newest entry first. */
    changeDates: (limit: number, offset: number) =>
      sql.all<{ url: string; iso: string | null }>(
        `SELECT e.url, coalesce(e.data ->> '$.updated.iso', e.data ->> '$.date.iso') AS iso FROM entries e WHERE e.id IN (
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

    count: (selection: Selection) =>
      sql.value<number>(`SELECT count(*) FROM entries e WHERE ${visible} AND ${conditionOf(selection)}`, {
        edition,
        now,
        ...selection,
      }) ?? 0,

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

    adjacent({ kind, date, path, showName, home = "/" }: StoredEntry, side: "older" | "newer") {
      const [sign, order] = side === "older" ? ["<", "DESC"] : [">", "ASC"];
      const condition = `e.kind = @kind AND (e.time, e.path) ${sign} (@time, @path) AND e.show_name IS @showName AND +e.home = @home`;
      return entries(
        condition,
        { kind, path, showName, home, time: date?.time ?? 0 },
        `ORDER BY e.time ${order}, e.path ${order} LIMIT 1`,
      )[0];
    },

    mentioning: (identity: string) =>
      entries(
        "e.id IN (SELECT entry FROM mentions WHERE target = @identity) AND +e.home IS NOT NULL",
        { identity },
        `${NEWEST_FIRST} LIMIT 50`,
      ),

    tags: (home: string) =>
      sql.all<{ slug: string; name: string; count: number }>(
        `SELECT t.slug, min(t.name) AS name, count(*) AS count FROM tags t JOIN entries e ON e.id = t.entry
         WHERE ${visible} AND +e.home = @home GROUP BY t.slug ORDER BY t.slug`,
        { edition, now, home },
      ),

    /** Each `YYYY-MM` that has a post, newest first. */
    months: (home: string) =>
      sql.column<string>(
        `SELECT DISTINCT e.month FROM entries e WHERE ${visible} AND +e.home = @home AND e.kind = 'post' ORDER BY e.month DESC`,
        { edition, now, home },
      ),

    /** Whether any edition has a list or a feed that its engine declares. */
    hasListings: () => sql.value("SELECT 1 FROM listings LIMIT 1") !== undefined,
    listingUrls: () =>
      sql.column<string>(`SELECT DISTINCT l.url FROM listings l JOIN entries e ON e.id = l.entry WHERE ${listed}`, {
        edition,
        now,
      }),
    /** The addresses of the pages that list posts below their text. */
    urlsOfListingPages: () =>
      sql.column<string>(
        `SELECT e.url FROM entries e WHERE ${visible} AND e.kind = 'page' AND e.data -> '$.lists' IS NOT NULL`,
        { edition, now },
      ),
    /** The address of every entry, newest first. */
    addresses: () =>
      sql.all<Pick<StoredEntry, "url" | "kind">>(
        `SELECT e.url, e.kind FROM entries e WHERE ${visible} ${NEWEST_FIRST}`,
        { edition, now },
      ),

    html: (document: number) => sql.value<string>("SELECT html FROM documents WHERE id = ?", document) ?? "",
    text: (document: number) => sql.value<string>("SELECT text FROM documents WHERE id = ?", document) ?? "",

    fileAt: (url: string) => file("e.url = @value", url),
    /** Finds a picture that can be resized. `width` is null for an SVG. */
    pictureWithHash: (hash: string) => file("e.hash = @value AND (e.width IS NOT NULL OR e.path LIKE '%.svg')", hash),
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
