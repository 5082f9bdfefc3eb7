import Sqlite from "better-sqlite3";
import { codeOf } from "../support/errors.js";

/**
 * Takes a lock that the kernel releases when its process dies, so it is never stale. Node has no flock, but SQLite
 * does. Returns a function that releases it, or null if another process holds it.
 */
export function tryLock(path: string, timeout = 300): (() => void) | null {
  const db = new Sqlite(path, { timeout });
  try {
    db.pragma("journal_mode = MEMORY");
    db.exec("BEGIN EXCLUSIVE");
    return () => db.close();
  } catch (error) {
    db.close();
    if (codeOf(error) === "SQLITE_BUSY") return null;
    throw error;
  }
}
