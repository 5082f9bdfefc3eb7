import { existsSync } from "node:fs";
import { type Db, IN_MEMORY, isDamage, openContentDb } from "../db/open.js";
import { createRecordReader, type RecordReader } from "../db/record-tables.js";
import type { SitePaths } from "../support/paths.js";
import { mayUseAppDb, tryAppDb } from "./app-db.js";

/** An empty one stands in for a content.db that is missing or damaged, which is left for the server to rebuild. */
export function openIndex({ contentDb }: SitePaths): Db {
  try {
    return openContentDb(existsSync(contentDb) ? contentDb : IN_MEMORY);
  } catch (error) {
    if (isDamage(error)) return openContentDb(IN_MEMORY);
    throw error;
  }
}

/** Reads the newer copy of the records, for a command that changes nothing. */
export function readRecords<T>(site: SitePaths, read: (records: RecordReader) => T): T {
  const [index, app] = [openIndex(site), mayUseAppDb(site) ? tryAppDb(site, () => {}) : null];
  try {
    const [copy, own] = [createRecordReader(index), app && createRecordReader(app)];
    return read(own && own.head().revision > copy.head().revision ? own : copy);
  } finally {
    index.close();
    app?.close();
  }
}
