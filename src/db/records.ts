import { type Db, isDamage } from "./open.js";
import { createRecordReader, createRecordWriter, type RecordWriter } from "./record-tables.js";

export const RECORD_TABLES = [
  "record_head",
  "identities",
  "identity_paths",
  "url_history",
  "publishes",
  "previews",
  "last_good",
  "versions",
];

function copyRecords(from: Db, to: Db): void {
  const copy = () => {
    to.pragma("defer_foreign_keys = ON");
    for (const table of RECORD_TABLES) {
      const rows = from.prepare(`SELECT * FROM ${table}`).raw();
      const insert = to.prepare(`INSERT INTO ${table} VALUES (${rows.columns().map(() => "?")})`);
      to.exec(`DELETE FROM ${table}`);
      for (const row of rows.iterate()) insert.run(row);
    }
  };
  to.transaction(copy).immediate();
}

export interface DurableRecords {
  db: Db;
  /** app.db has turned out to be damaged. Publishing goes on with the index's copy alone. */
  onDamage(): void;
}

/**
 * The data that git cannot restore: ids, earlier URLs, the log, preview addresses, a rollback's hold, last good versions.
 * They live in app.db. content.db holds a copy, which is what is read, so that readers see one transaction.
 */
export function openRecords(index: Db, durable?: DurableRecords) {
  const reader = createRecordReader(index);
  const writer = createRecordWriter(index);
  let app = durable && {
    db: durable.db,
    reader: createRecordReader(durable.db),
    writer: createRecordWriter(durable.db),
  };

  function withAppDb<T>(work: (open: NonNullable<typeof app>) => T): T | undefined {
    try {
      return app && work(app);
    } catch (error) {
      if (!isDamage(error) || index.pragma("quick_check(1)", { simple: true }) !== "ok") throw error;
      app = undefined;
      durable?.onDamage();
      return undefined;
    }
  }

  return {
    ...reader,

    /**
     * Makes one change to both copies, and `toIndex` with it. app.db commits first, so after a kill between the two
     * it is one revision ahead, and `reconcile` brings the index up to it.
     */
    write(change: (records: RecordWriter, db: Db) => void, toIndex?: () => void): void {
      const apply = (records: RecordWriter, db: Db) => {
        change(records, db);
        records.raiseRevision();
      };
      const writeBoth = () => {
        toIndex?.();
        apply(writer, index);
        withAppDb(({ db, writer: records }) => db.transaction(apply).immediate(records, db));
      };
      index.transaction(writeBoth).immediate();
    },

    /** Puts the newer copy in place of the older. An index that was behind is marked as out of date. */
    reconcile(): void {
      withAppDb(({ db, reader: { head } }) => {
        const lead = head().revision - reader.head().revision;
        if (lead < 0) copyRecords(index, db);
        if (lead <= 0) return;
        const restore = () => {
          copyRecords(db, index);
          index.exec("UPDATE editions SET settings_key = ''");
        };
        index.transaction(restore).immediate();
      });
    },
  };
}

export type Records = ReturnType<typeof openRecords>;
