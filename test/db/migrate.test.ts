import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { migrate } from "../../src/db/migrate.js";
import { tempFolder, writeFiles } from "../helpers/files.js";

test("migrations run in order, once each, and one that fails leaves no part of itself", () => {
  const db = new Sqlite(":memory:");
  const folder = writeFiles(tempFolder(), {
    "001-a.sql": "CREATE TABLE a (x);",
    "002-b.sql": "INSERT INTO a VALUES (1);",
    "003-c.sql": "INSERT INTO a VALUES (2); NONSENSE;",
  });
  const state = () => [db.pragma("user_version", { simple: true }), db.prepare("SELECT x FROM a").pluck().all()];
  expect(() => migrate(db, folder)).toThrow(/NONSENSE/);
  expect(state()).toEqual([2, [1]]);
  migrate(db, writeFiles(folder, { "003-c.sql": "INSERT INTO a VALUES (3);" }));
  expect(state()).toEqual([3, [1, 3]]);
});
