import { looseKey } from "../content/routes.js";
import { nameOfFile, stemOf } from "../content/slug.js";
import { allTermsOf } from "../content/terms.js";
import { among } from "./among.js";
import type { Queries } from "./open.js";
import { type EditionContent, type EntryRow, type FileRow, LIVE, PRIVATE_DRAFT } from "./rows.js";

type Table = "entries" | "files";

/** Makes an edition show exactly these entries and files at the affected paths, writing only the rows that differ. */
export function switchRows(sql: Queries, edition: number, { entries, files, affectedPaths }: EditionContent): void {
  sql.run("DELETE FROM differences WHERE edition = ?", edition);
  switchTable(sql, edition, "entries", affectedPaths, entries, insertEntry);
  switchTable(sql, edition, "files", affectedPaths, files, insertFile);
  dropUnusedRows(sql);
}

export function dropUnusedRows(sql: Queries): void {
  for (const table of ["entries", "files"]) {
    sql.run(`DELETE FROM ${table} WHERE live = 0 AND fingerprint NOT IN (SELECT fingerprint FROM differences)`);
  }
}

function switchTable<Row extends { fingerprint: string }>(
  sql: Queries,
  edition: number,
  table: Table,
  affectedPaths: ReadonlySet<string>,
  wanted: Iterable<Row>,
  insert: (sql: Queries, row: Row, live: number) => void,
): void {
  const previews = edition === LIVE ? sql.column<number>("SELECT id FROM editions WHERE id <> ?", LIVE) : [edition];
  const flipInPreviews = (fingerprint: string) => {
    for (const preview of previews) {
      const { changes } = sql.run(
        "DELETE FROM differences WHERE edition = ? AND fingerprint = ?",
        preview,
        fingerprint,
      );
      if (changes === 0) sql.run("INSERT INTO differences (edition, fingerprint) VALUES (?, ?)", preview, fingerprint);
    }
  };
  const setLive = (fingerprint: string, live: number) =>
    sql.run(`UPDATE ${table} SET live = ? WHERE fingerprint = ?`, live, fingerprint).changes;
  const live = Number(edition === LIVE);

  // A row that flips in the live site flips back in each preview, so that previews stay as they were.
  const [isAmong, values] = among(table === "files" ? "owner" : "path", affectedPaths);
  const unwanted = new Set(
    sql.column<string>(`SELECT fingerprint FROM ${table} WHERE +live = 1 AND ${isAmong}`, values),
  );
  for (const row of wanted) {
    if (unwanted.delete(row.fingerprint)) continue;
    if (setLive(row.fingerprint, live) === 0) insert(sql, row, live);
    flipInPreviews(row.fingerprint);
  }
  for (const fingerprint of unwanted) {
    if (live) setLive(fingerprint, 0);
    flipInPreviews(fingerprint);
  }
}

/** Ignores case, accents and opening punctuation, and pads numbers so that "Part 2" comes before "Part 10". */
const sortTitleOf = ({ title, summary }: EntryRow["entry"]) =>
  (title ?? summary)
    .slice(0, 100)
    .normalize("NFKD")
    .replace(/^[^\p{L}\p{N}]+|[\u0300-\u036f]/gu, "")
    .toLowerCase()
    .replace(/\d+/g, (digits) => digits.padStart(10, "0"));

const draftColumn = ({ draft, isPrivate }: Pick<FileRow, "draft" | "isPrivate">) =>
  isPrivate ? PRIVATE_DRAFT : Number(draft);

function insertEntry(
  sql: Queries,
  { fingerprint, entry, documentKey, mentions, dependencies }: EntryRow,
  live: number,
): void {
  const { lastInsertRowid: id } = sql.run(
    `INSERT INTO entries (fingerprint, live, path, identity, kind, url, loose_url, title, time, month, draft, opens_at,
       show_name, document, document_key, data, stem, name, guid, home, translation_key, closes_at,
       section, pinned, on_home, sort_title)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, (SELECT id FROM documents WHERE key = ?), ?, ?, ?, ?, ?, ?, ?, ?,
       ?, ?, ?, ?)`,
    [fingerprint, live, entry.path, entry.identity, entry.kind, entry.url, looseKey(entry.url), entry.title],
    [entry.date?.time ?? 0, entry.date?.iso.slice(0, 7) ?? null, draftColumn(entry), entry.opensAt],
    [entry.showName, documentKey, documentKey, JSON.stringify(entry), stemOf(entry.path), nameOfFile(entry.path)],
    [entry.guid, entry.unlisted ? null : (entry.home ?? "/"), entry.translationKey ?? null, entry.closesAt ?? null],
    [
      entry.section ?? null,
      Number(entry.pinned ?? false),
      Number(entry.isOnHome ?? entry.kind === "post"),
      sortTitleOf(entry),
    ],
  );
  for (const { url } of entry.listings ?? [])
    sql.run("INSERT OR IGNORE INTO listings (entry, url) VALUES (?, ?)", id, url);
  for (const [taxonomy, terms] of Object.entries(allTermsOf(entry)))
    for (const { slug, name } of terms) sql.run("INSERT INTO terms VALUES (?, ?, ?, ?)", id, taxonomy, slug, name);
  for (const alias of entry.aliases)
    sql.run("INSERT OR IGNORE INTO aliases (entry, loose_url) VALUES (?, ?)", id, looseKey(alias));
  for (const { kind, value } of dependencies)
    sql.run("INSERT INTO dependencies (entry, kind, value) VALUES (?, ?, ?)", id, kind, value);
  for (const target of mentions) sql.run("INSERT INTO mentions (entry, target) VALUES (?, ?)", id, target);
}

function insertFile(sql: Queries, file: FileRow, live: number): void {
  sql.run(
    `INSERT INTO files (fingerprint, live, owner, url, path, hash, size, width, draft, opens_at, closes_at)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    [
      file.fingerprint,
      live,
      file.owner,
      file.url,
      file.path,
      file.hash,
      file.size,
      file.width,
      draftColumn(file),
      file.opensAt,
      file.closesAt ?? null,
    ],
  );
}
