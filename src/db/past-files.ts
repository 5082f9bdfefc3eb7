import { type Db, queries } from "./open.js";

/** A path that an entry has or had. `day` is its written date, if it had one. */
export interface PastFile {
  path: string;
  id: string;
  day: string | null;
  firstSeen: string;
}

/** Reads the recorded history of files. Most of these queries scan a table, so use them only in rare cases. */
export function createPastFiles(db: Db) {
  const sql = queries(db);
  return {
    wasEverPublic: (id: string, now: number): boolean =>
      sql.one("SELECT 1 FROM url_history WHERE identity = ? AND since <= ?", id, now) !== undefined,

    livePathOf: (id: string) => sql.value<string>("SELECT path FROM identity_paths WHERE id = ? AND until IS NULL", id),

    /** The files whose paths begin with `prefix` and that have existed together with the live file at `beside`, latest first. */
    siblings: (prefix: string, beside: string): PastFile[] =>
      sql.all(
        `SELECT path, id, day, first_seen AS firstSeen FROM identity_paths JOIN identities USING (id)
         WHERE path >= @prefix AND path < @prefix || char(0x10ffff)
           AND (until IS NULL OR until >= (SELECT since FROM identity_paths WHERE path = @beside AND until IS NULL))
         ORDER BY until DESC NULLS FIRST, since DESC, path`,
        { prefix, beside },
      ),

    /** Whether files such as `tea.de.md` have been read as translations, and none is published under that whole name. */
    wasTranslatedInto(code: string): boolean {
      const files = sql.all<{ isLive: number; hadOriginal: number; url: string | null }>(
        `SELECT p.until IS NULL AS isLive, h.url, EXISTS (
           SELECT 1 FROM identity_paths o WHERE o.path = replace(p.path, @suffix, '.') AND o.id <> p.id
             AND coalesce(o.until, p.since) >= p.since AND coalesce(p.until, o.since) >= o.since
         ) AS hadOriginal
         FROM identity_paths p
         LEFT JOIN (SELECT identity, url, max(since) FROM url_history GROUP BY identity) h ON h.identity = p.id
         WHERE instr(p.path, @suffix)`,
        { suffix: `.${code}.` },
      );
      const isInLanguage = (url: string | null) => Boolean(url?.startsWith(`/${code}/`));
      const hasWholeName = (url: string | null) =>
        !isInLanguage(url) && url?.toLowerCase().includes(`.${code.toLowerCase()}`);
      return (
        files.some(({ hadOriginal, url }) => hadOriginal || isInLanguage(url)) &&
        !files.some(({ isLive, url }) => isLive && hasWholeName(url))
      );
    },
  };
}

export type PastFiles = ReturnType<typeof createPastFiles>;
