import { createRecordReader, type RecordReader } from "../db/record-tables.js";
import type { SitePaths } from "../support/paths.js";
import { mayUseAppDb, tryAppDb } from "./app-db.js";
import { openIndex } from "./open-index.js";

/** Reads the newer copy of the records, for a command that changes nothing. */
export function readRecords<T>(site: SitePaths, read: (records: RecordReader) => T): T {
  const index = openIndex(site);
  const app = mayUseAppDb(site) ? tryAppDb(site, () => {}) : null;
  try {
    const copy = createRecordReader(index);
    const own = app && createRecordReader(app);
    return read(own && own.head().revision > copy.head().revision ? own : copy);
  } finally {
    index.close();
    app?.close();
  }
}
