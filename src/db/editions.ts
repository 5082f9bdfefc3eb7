import type { Problem } from "../content/problems.js";
import type { Settings } from "../content/settings/schema.js";
import { among } from "./among.js";
import { dropUnusedRows, switchRows } from "./edition-rows.js";
import { type Db, queries } from "./open.js";
import { type EditionContent, type FileRow, type KnownProblem, LIVE } from "./rows.js";
import { visibleIn } from "./scope.js";

export interface EditionHead {
  id: number;
  branch: string | null;
  token: string | null;
  commit: string | null;
  changedAt: number;
  /** Empty when the edition is behind the records. */
  settingsKey: string;
}

export interface LiveEntry {
  path: string;
  fingerprint: string;
  identity: string;
  url: string;
  draft: number;
  opensAt: number;
}

/** A term in one language. */
interface PlacedTerm {
  taxonomy: string;
  slug: string;
  home: string;
}

const IS_PUBLIC = visibleIn({ edition: LIVE, now: 0, showHidden: false });

/** Each publish adds at least a second to `changedAt`, so a burst of them puts it a little ahead of a correct clock. */
const CLOCK_TOLERANCE_MS = 60_000;

/** Whether the clock has been set back since this edition was written. */
export const isFromFuture = (head: EditionHead | undefined): boolean =>
  head !== undefined && head.changedAt > Date.now() + CLOCK_TOLERANCE_MS;

const HEAD = `SELECT id, branch, token, commit_id AS "commit", changed_at AS changedAt, settings_key AS settingsKey FROM editions`;

/** A plan reports the problems of templates as site-wide ones, so only later failures have a template as their owner. */
const OF_TEMPLATES = `edition = ${LIVE} AND owner GLOB 'views/*.njk'`;

/** Selects the problems of these paths, and the site-wide ones that every plan checks again. */
const ownedBy = (paths: Iterable<string> | undefined) =>
  paths ? among("owner", [...paths, ""]) : (["1", {}] as const);

/** Stores the live site and the previews. */
export function createEditionStore(db: Db) {
  const sql = queries(db);
  const json = <T>(column: string, id: number) =>
    JSON.parse(sql.value<string>(`SELECT ${column} FROM editions WHERE id = ?`, id) ?? "null") as T;

  const addProblem = (id: number, problem: KnownProblem) =>
    sql.run(
      `INSERT INTO problems (edition, owner, file, line, severity, message, hash)
       VALUES (@id, @owner, @file, @line, @severity, @message, @hash)`,
      { id, ...problem },
    );

  function write(id: number, content: EditionContent): void {
    sql.run(
      `INSERT INTO editions (id, commit_id, changed_at, settings, templates, settings_key) VALUES (?, ?, ?, ?, ?, ?)
       ON CONFLICT (id) DO UPDATE SET commit_id = excluded.commit_id,
         changed_at = max(excluded.changed_at, changed_at + 1000),
         settings = excluded.settings, templates = excluded.templates, settings_key = excluded.settings_key`,
      [id, content.commit, Date.now()],
      [JSON.stringify(content.settings), JSON.stringify(content.templates), content.settingsKey],
    );
    const [isAmong, values] = ownedBy(id === LIVE ? content.affectedPaths : undefined);
    sql.run(`DELETE FROM problems WHERE edition = @id AND ${isAmong}`, { id, ...values });
    for (const problem of content.problems) addProblem(id, problem);
    // Any publish may have fixed an earlier failure, so those are checked again too.
    if (content.uncheckedPages || sql.one(`SELECT 1 FROM problems WHERE ${OF_TEMPLATES}`))
      sql.run("UPDATE editions SET needs_template_audit = 1 WHERE id = ?", id);
    switchRows(sql, id, content);
  }

  return {
    live: () => sql.one<EditionHead>(`${HEAD} WHERE id = ?`, LIVE),
    previewAt: (token: string) => sql.one<EditionHead>(`${HEAD} WHERE token = ?`, token),
    previews: () => sql.all<EditionHead>(`${HEAD} WHERE id <> ? ORDER BY branch`, LIVE),
    settings: (id: number) => json<Settings>("settings", id),
    templates: (id: number) => json<Record<string, string>>("templates", id),

    problems(id: number, paths?: Iterable<string>): KnownProblem[] {
      const [isAmong, values] = ownedBy(paths);
      return sql.all(
        `SELECT file, line, severity, message, owner, hash FROM problems WHERE edition = @id AND ${isAmong} ORDER BY rowid`,
        { id, ...values },
      );
    },

    /** The failures of the live templates that were found after they were published. */
    templateFailures: () =>
      sql.all<Problem>(`SELECT file, line, severity, message FROM problems WHERE ${OF_TEMPLATES}`),
    needsTemplateAudit: () => sql.value("SELECT needs_template_audit FROM editions WHERE id = ?", LIVE) === 1,
    finishTemplateAudit: db.transaction((failures: Problem[]): void => {
      sql.run("UPDATE editions SET needs_template_audit = 0 WHERE id = ?", LIVE);
      sql.run(`DELETE FROM problems WHERE ${OF_TEMPLATES}`);
      for (const failure of failures) addProblem(LIVE, { ...failure, owner: failure.file, hash: "" });
    }).immediate,

    liveEntries(paths: Iterable<string>): LiveEntry[] {
      const [isAmong, values] = among("path", paths);
      return sql.all(
        `SELECT path, fingerprint, identity, url, draft, opens_at AS opensAt
         FROM entries WHERE +live = 1 AND ${isAmong}`,
        values,
      );
    },

    /** The series and own terms that these paths have in public. Tags come and go, and an author may have no page. */
    publicTerms(paths: Iterable<string>, now: number): PlacedTerm[] {
      const [isAmong, values] = among("path", paths);
      return sql.all(
        `SELECT DISTINCT taxonomy, slug, home FROM entries e CROSS JOIN terms ON entry = e.id
         WHERE ${isAmong} AND ${IS_PUBLIC} AND +home IS NOT NULL AND taxonomy NOT IN ('tags', 'authors')`,
        { ...values, now },
      );
    },
    hasPublicTerm: (term: PlacedTerm, now: number) =>
      sql.one(
        `SELECT 1 FROM terms CROSS JOIN entries e ON e.id = entry
         WHERE taxonomy = @taxonomy AND slug = @slug AND +home = @home AND ${IS_PUBLIC}`,
        { ...term, now },
      ) !== undefined,
    /** How many served files these would add, change or remove. */
    changedFiles({ files, affectedPaths }: EditionContent): number {
      const [isAmong, values] = among("owner", affectedPaths);
      const live = sql.all<FileRow>(`SELECT fingerprint, path FROM files WHERE +live = 1 AND ${isAmong}`, values);
      const missingFrom = (others: FileRow[], rows: FileRow[]) => {
        const known = new Set(others.map(({ fingerprint }) => fingerprint));
        return rows.filter(({ fingerprint }) => !known.has(fingerprint)).map(({ path }) => path);
      };
      return new Set([...missingFrom(live, files), ...missingFrom(files, live)]).size;
    },
    fileHashes: () => new Set(sql.column<string>("SELECT DISTINCT hash FROM files")),

    /** Runs `work` on one unchanging state of the database. */
    reading: db.transaction((work: () => unknown) => work()) as <T>(work: () => T) => T,

    /** Does the same for asynchronous work, on a connection that nothing else uses. */
    readingAcross<T>(work: () => Promise<T>): Promise<T> {
      db.exec("BEGIN");
      return work().finally(() => db.exec("COMMIT"));
    },

    writeLive: (content: EditionContent) => write(LIVE, content),

    /** Runs `work` on the site as it would be with this content, and then rolls back. */
    trial<T>(content: EditionContent, work: () => T): T {
      db.exec("BEGIN IMMEDIATE");
      try {
        write(LIVE, content);
        return work();
      } finally {
        if (db.inTransaction) db.exec("ROLLBACK");
      }
    },

    writePreview: db.transaction((branch: string, token: string, content: EditionContent): void => {
      const id = sql.value<number>(
        `INSERT INTO editions (branch, token, changed_at, settings, templates, settings_key) VALUES (?, ?, 0, '', '', '')
         ON CONFLICT (branch) DO UPDATE SET token = excluded.token RETURNING id`,
        [branch, token],
      );
      write(id as number, content);
    }).immediate,

    /** Dates every edition from now, which also makes each server reload it. */
    resetChangedAt: (now: number) => void sql.run("UPDATE editions SET changed_at = ?", now),

    /** When the live entries that are not public yet will open. */
    scheduled: (now: number) =>
      sql.all<Pick<LiveEntry, "identity" | "opensAt">>(
        "SELECT identity, opens_at AS opensAt FROM entries WHERE opens_at > ? AND +live = 1",
        now,
      ),

    /** Makes the next plan cover every path. */
    markOutOfDate: () => void sql.run("UPDATE editions SET settings_key = ''"),

    dropPreview: db.transaction((branch: string): void => {
      sql.run("DELETE FROM editions WHERE branch = ?", branch);
      dropUnusedRows(sql);
    }).immediate,
  };
}

export type EditionStore = ReturnType<typeof createEditionStore>;
