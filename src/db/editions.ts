import { randomBytes } from "node:crypto";
import type { Settings } from "../content/settings/schema.js";
import { dropUnusedRows, switchRows } from "./edition-rows.js";
import { type Db, queries } from "./open.js";
import { within } from "./reach.js";
import { type EditionContent, type FileRecord, type KnownProblem, LIVE, type Reach } from "./records.js";

export interface EditionHead {
  id: number;
  branch: string | null;
  token: string | null;
  commit: string | null;
  branchTip: string | null;
  changedAt: number;
  recipe: string;
}

export interface LiveEntry {
  path: string;
  fingerprint: string;
  identity: string;
  url: string;
  title: string | null;
  draft: number;
  opensAt: number;
  documentKey: string;
}

const HEAD = `SELECT id, branch, token, commit_id AS "commit", branch_tip AS branchTip, changed_at AS changedAt, recipe FROM editions`;

const withCommonOwner = (reach: Reach): Reach => reach && new Set([...reach, ""]);

/** The live site and the previews: what each holds, and switching them. */
export function createEditionStore(db: Db) {
  const sql = queries(db);
  const json = <T>(column: string, id: number) =>
    JSON.parse(sql.value<string>(`SELECT ${column} FROM editions WHERE id = ?`, id) ?? "null") as T;

  function write(id: number, content: EditionContent, branchTip: string | null): void {
    sql.run(
      `INSERT INTO editions (id, commit_id, branch_tip, changed_at, settings, templates, recipe) VALUES (?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT (id) DO UPDATE SET commit_id = excluded.commit_id, branch_tip = excluded.branch_tip,
         changed_at = max(excluded.changed_at, changed_at + 1000),
         settings = excluded.settings, templates = excluded.templates, recipe = excluded.recipe`,
      [id, content.commit, branchTip, Date.now()],
      [JSON.stringify(content.settings), JSON.stringify(content.templates), content.recipe],
    );
    const [isWithin, values] = within("owner", id === LIVE ? withCommonOwner(content.reach) : null);
    sql.run(`DELETE FROM problems WHERE edition = @id AND ${isWithin}`, { id, ...values });
    for (const problem of content.problems) {
      sql.run(
        `INSERT INTO problems (edition, owner, file, line, severity, message, hash)
         VALUES (@id, @owner, @file, @line, @severity, @message, @hash)`,
        { id, ...problem },
      );
    }
    switchRows(sql, id, content);
  }

  return {
    live: () => sql.one<EditionHead>(`${HEAD} WHERE id = ?`, LIVE),
    previewAt: (token: string) => sql.one<EditionHead>(`${HEAD} WHERE token = ?`, token),
    previews: () => sql.all<EditionHead>(`${HEAD} WHERE id <> ? ORDER BY branch`, LIVE),
    settings: (id: number) => json<Settings>("settings", id),
    templates: (id: number) => json<Record<string, string>>("templates", id),

    problems(id: number, reach: Reach = null): KnownProblem[] {
      const [isWithin, values] = within("owner", withCommonOwner(reach));
      return sql.all(
        `SELECT file, line, severity, message, owner, hash FROM problems WHERE edition = @id AND ${isWithin} ORDER BY rowid`,
        { id, ...values },
      );
    },
    filesWithErrors: () =>
      sql.column<string>("SELECT owner FROM problems WHERE edition = ? AND severity = 'error'", LIVE),

    liveEntries(reach: Reach): LiveEntry[] {
      const [isWithin, values] = within("path", reach);
      return sql.all(
        `SELECT path, fingerprint, identity, url, title, draft, opens_at AS opensAt, document_key AS documentKey
         FROM entries WHERE +live = 1 AND ${isWithin}`,
        values,
      );
    },

    /** How many served files these would add, change or remove. */
    changedFiles({ files, reach }: EditionContent): number {
      const [isWithin, values] = within("owner", reach);
      const live = sql.all<FileRecord>(`SELECT fingerprint, path FROM files WHERE +live = 1 AND ${isWithin}`, values);
      const missingFrom = (others: FileRecord[], rows: FileRecord[]) => {
        const known = new Set(others.map(({ fingerprint }) => fingerprint));
        return rows.filter(({ fingerprint }) => !known.has(fingerprint)).map(({ path }) => path);
      };
      return new Set([...missingFrom(live, files), ...missingFrom(files, live)]).size;
    },
    fileHashes: () => new Set(sql.column<string>("SELECT DISTINCT hash FROM files")),

    /** Runs `work` as one transaction, which readers see whole or not at all. */
    atomically: <T>(work: () => T): T => db.transaction(work).immediate(),
    /** Runs `work` on one unchanging state of the database. */
    reading: db.transaction((work: () => unknown) => work()) as <T>(work: () => T) => T,

    /** The same for work that waits, on a connection that nothing else uses. */
    readingAcross<T>(work: () => Promise<T>): Promise<T> {
      db.exec("BEGIN");
      return work().finally(() => db.exec("COMMIT"));
    },

    writeLive: (content: EditionContent, branchTip: string | null) => write(LIVE, content, branchTip),

    /** Shows `work` the site as it would be, then undoes it. */
    trial<T>(content: EditionContent, work: () => T): T {
      db.exec("BEGIN IMMEDIATE");
      try {
        write(LIVE, content, null);
        return work();
      } finally {
        if (db.inTransaction) db.exec("ROLLBACK");
      }
    },

    /** Returns the preview's token, which stays the same for as long as its branch exists. */
    writePreview: db.transaction((branch: string, content: EditionContent): string => {
      sql.run(
        `INSERT INTO editions (branch, token, changed_at, settings, templates, recipe) VALUES (?, ?, 0, '', '', '')
         ON CONFLICT (branch) DO NOTHING`,
        [branch, randomBytes(16).toString("hex")],
      );
      const { id, token } = sql.one<EditionHead>(`${HEAD} WHERE branch = ?`, branch) as EditionHead;
      write(id, content, content.commit);
      return token ?? "";
    }).immediate,

    dropPreview: db.transaction((branch: string): void => {
      sql.run("DELETE FROM editions WHERE branch = ?", branch);
      dropUnusedRows(sql);
    }).immediate,
  };
}

export type EditionStore = ReturnType<typeof createEditionStore>;
