import { chmodSync, closeSync, existsSync, openSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import Sqlite, { type Database, type Statement } from "better-sqlite3";
import { freeSpace } from "../support/disk.js";
import { codeOf } from "../support/errors.js";
import { packaged } from "../support/paths.js";
import { migrate, refuseNewer } from "./migrate.js";

export type Db = Database;

export const IN_MEMORY = ":memory:";
const BUSY_MS = 10_000;

/** Its commits need not be synced, because app.db holds the records and the next start rebuilds what is missing. */
export function openContentDb(path: string): Db {
  return open(path, "content", "NORMAL", 0o660);
}

/** Every commit is synced, because a paste must be on disk before its URL is returned. */
export function openAppDb(path: string): Db {
  return open(path, "app", "FULL", 0o600);
}

function open(path: string, name: string, synchronous: string, mode: number): Db {
  const isNew = path !== IN_MEMORY && !existsSync(path);
  if (isNew) {
    closeSync(openSync(path, "a", mode));
    // This overrides the umask: while the server is down, a push by a member of the site's group uses content.db.
    chmodSync(path, mode);
  }
  const db = new Sqlite(path, { timeout: BUSY_MS });
  try {
    const migrations = packaged("migrations", name);
    refuseNewer(db, migrations);
    // This affects only a new file. A post then takes a page or two, and a large push needs a quarter of the writes.
    if (name === "content") db.pragma("page_size = 16384");
    db.pragma("journal_mode = WAL");
    db.pragma(`synchronous = ${synchronous}`);
    db.pragma("foreign_keys = ON");
    // Readers' deleted data is overwritten.
    if (name === "app") db.pragma("secure_delete = ON");
    // The kernel caches the file anyway. The limit lets the log shrink after a large publish.
    db.pragma("cache_size = -4000");
    db.pragma("journal_size_limit = 8000000");
    migrate(db, migrations);
    return db;
  } catch (error) {
    db.close();
    // An empty file would be mistaken for one that has lost its contents.
    if (isNew && statSync(path).size === 0) rmSync(path);
    // When SQLite cannot grow its shared memory, it says only "disk I/O error".
    const isFull = /^SQLITE_(?:IOERR|CANTOPEN)/.test(codeOf(error)) && freeSpace(dirname(path)) < 64 * 1024;
    throw isFull ? Object.assign(error as Error, { code: "ENOSPC" }) : error;
  }
}

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(?:CORRUPT|NOTADB)/.test(codeOf(error));
}

export function isIntact(db: Db): boolean {
  return db.pragma("quick_check(1)", { simple: true }) === "ok";
}

/** Moves a database out of the way, with its log, and returns its new path. */
export function setAside(path: string): string {
  const aside = `${path}.damaged-${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}`;
  for (const suffix of ["-wal", "-shm", ""]) if (existsSync(path + suffix)) renameSync(path + suffix, aside + suffix);
  return aside;
}

/** One consistent copy, taken while others read and write. */
export function copyDatabase(from: string, to: string): void {
  const db = new Sqlite(from, { fileMustExist: true, timeout: BUSY_MS });
  try {
    db.prepare("VACUUM INTO ?").run(to);
  } finally {
    db.close();
  }
}

/** Prepares each statement once, when it is first run. */
export function queries(db: Db) {
  const prepared = new Map<string, Statement>();
  const prepare = (sql: string): Statement => {
    const statement = prepared.get(sql) ?? db.prepare(sql);
    prepared.set(sql, statement);
    return statement;
  };
  return {
    run: (sql: string, ...values: unknown[]) => prepare(sql).run(...values),
    one: <Row>(sql: string, ...values: unknown[]) => prepare(sql).get(...values) as Row | undefined,
    all: <Row>(sql: string, ...values: unknown[]) => prepare(sql).all(...values) as Row[],
    each: <Row>(sql: string, ...values: unknown[]) => prepare(sql).iterate(...values) as IterableIterator<Row>,
    value: <T>(sql: string, ...values: unknown[]) =>
      prepare(sql)
        .pluck()
        .get(...values) as T | undefined,
    column: <T>(sql: string, ...values: unknown[]) =>
      prepare(sql)
        .pluck()
        .all(...values) as T[],
  };
}

export type Queries = ReturnType<typeof queries>;

/**
 * Defers copying the log into the database until `checkpoint`, so that a large push does not write everything twice.
 */
export function deferCheckpoints(db: Db): void {
  db.pragma("wal_autocheckpoint = 16000");
}

/** Removes copies of deleted rows from the log. If a backup is reading the log, they go when it is next overwritten. */
export function emptyLog(db: Db): void {
  db.pragma("busy_timeout = 500");
  try {
    db.pragma("wal_checkpoint(TRUNCATE)");
  } finally {
    db.pragma(`busy_timeout = ${BUSY_MS}`);
  }
}

export function checkpoint(db: Db): void {
  const [{ log, checkpointed }] = db.pragma("wal_checkpoint(PASSIVE)") as [{ log: number; checkpointed: number }];
  // This runs only when no reader holds the log, because it would wait for them.
  if (log > 500 && log === checkpointed) db.pragma("wal_checkpoint(TRUNCATE)");
}
