import { deserialize, serialize } from "node:v8";
import Sqlite from "better-sqlite3";
import { codeOf, UserError } from "../support/errors.js";
import type { Scratch, Spool } from "../support/scratch.js";
import { queries } from "./open.js";

const NO_ROOM =
  "a blog this large needs room for a temporary file; free some in /var/tmp, or set SQLITE_TMPDIR to a folder that has some";

/**
 * Keeps intermediate results in a temporary database. SQLite unlinks its file as soon as it is open, so a kill leaves
 * nothing, and the space is free once the results have been garbage-collected.
 */
export function openScratchOnDisk(): Scratch {
  const db = new Sqlite("");
  db.exec(`
    PRAGMA page_size = 16384;
    PRAGMA journal_mode = OFF;
    PRAGMA cache_size = -8000;
    BEGIN;
    CREATE TABLE items (id INTEGER PRIMARY KEY, item BLOB);
    CREATE TABLE keyed (map INTEGER, key TEXT, place INTEGER, item TEXT, PRIMARY KEY (map, key, place)) WITHOUT ROWID`);
  const sql = queries(db);
  function insert(statement: string, ...values: unknown[]): number {
    try {
      return Number(sql.run(statement, ...values).lastInsertRowid);
    } catch (error) {
      if (!/^SQLITE_(?:FULL|CANTOPEN|IOERR)/.test(codeOf(error))) throw error;
      throw new UserError(NO_ROOM);
    }
  }
  // JSON would drop undefined fields, which can change the order of an entry's keys, and so its fingerprint.
  const store = (item: unknown) => insert("INSERT INTO items (item) VALUES (?)", serialize(item));
  let maps = 0;

  function spoolOf<Item>(ids: number[]): Spool<Item> {
    const load = (id: number): Item => deserialize(sql.value("SELECT item FROM items WHERE id = ?", id) as Buffer);
    return {
      get length() {
        return ids.length;
      },
      *[Symbol.iterator]() {
        for (const id of ids) yield load(id);
      },
      push: (item) => ids.push(store(item)),
      flatMap: (change) =>
        spoolOf(
          ids.flatMap((id) => {
            const item = load(id);
            // Most stages leave most items as they are, and those share their row.
            return [change(item)].flat().map((result: unknown) => (result === item ? id : store(result)));
          }),
        ),
    };
  }

  return {
    spool: () => spoolOf([]),
    multimap() {
      const map = maps++;
      let place = 0;
      return {
        add: (key, item) =>
          void insert("INSERT INTO keyed VALUES (?, ?, ?, ?)", map, key, place++, JSON.stringify(item)),
        get: (key) =>
          sql
            .column<string>("SELECT item FROM keyed WHERE map = ? AND key = ? ORDER BY place", map, key)
            .map((json) => JSON.parse(json)),
      };
    },
  };
}
