import { existsSync } from "node:fs";
import { type Db, IN_MEMORY, isDamage, isIntact, openContentDb } from "../db/open.js";
import type { SitePaths } from "../support/paths.js";

/** If content.db is missing or damaged, this returns an empty index and leaves the rebuild to the server. */
export function openIndex({ contentDb }: SitePaths): Db {
  try {
    return openContentDb(existsSync(contentDb) ? contentDb : IN_MEMORY);
  } catch (error) {
    if (isDamage(error)) return openContentDb(IN_MEMORY);
    throw error;
  }
}

export function readIndex<T>(site: SitePaths, read: (index: Db) => T): T {
  const index = openIndex(site);
  try {
    return read(index);
  } finally {
    index.close();
  }
}

/** Returns undefined if the database is damaged. */
export function openIfIntact(open: () => Db, check: (db: Db) => boolean = isIntact): Db | undefined {
  let db: Db | undefined;
  try {
    db = open();
    if (check(db)) return db;
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  db?.close();
  return undefined;
}
