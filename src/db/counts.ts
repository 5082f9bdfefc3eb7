import { type Db, queries } from "./open.js";
import { lastUrlOf } from "./record-tables.js";

/**
 * `total` has one row per day. `readers` and `aggregator` are a day's maximum, and the others are sums. An `arrival`
 * is named by a referring host, a space, and the page that it led to.
 */
export type CountKind = "total" | "view" | "referrer" | "arrival" | "search" | "download" | "readers" | "aggregator";

export interface Count {
  name: string;
  count: number;
}

const INSERT = "INSERT INTO counts VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET count =";

export function createCountStore(db: Db) {
  const sql = queries(db);
  return {
    atomically: (work: () => void) => db.transaction(work).immediate(),
    add: (kind: CountKind, day: string, name: string, count: number) =>
      void sql.run(`${INSERT} count + excluded.count`, kind, day, name, count),
    raise: (kind: CountKind, day: string, name: string, count: number) =>
      void sql.run(`${INSERT} max(count, excluded.count)`, kind, day, name, count),
    names: (kind: CountKind, day: string) =>
      sql.column<string>("SELECT name FROM counts WHERE kind = ? AND day = ?", kind, day),

    /** Sorted by count, highest first. */
    byName: (kind: CountKind, from: string, to = "9999") =>
      sql.all<Count>(
        "SELECT name, sum(count) AS count FROM counts WHERE kind = ? AND day BETWEEN ? AND ? GROUP BY name ORDER BY 2 DESC, 1",
        kind,
        from,
        to,
      ),
    /** The hosts that referred to one page, highest count first. */
    referrersOf: (page: string, from: string) =>
      sql.all<Count>(
        `SELECT substr(name, 1, instr(name, ' ') - 1) AS name, sum(count) AS count FROM counts
         WHERE kind = 'arrival' AND day >= ? AND substr(name, instr(name, ' ') + 1) = ? GROUP BY 1 ORDER BY 2 DESC, 1`,
        from,
        page,
      ),
    /** For one name, or for all names. */
    byDay: (kind: CountKind, from: string, name: string | null = null) =>
      sql.all<Count>(
        `SELECT day AS name, sum(count) AS count FROM counts
         WHERE kind = @kind AND day >= @from AND (@name IS NULL OR name = @name) GROUP BY day`,
        { kind, from, name },
      ),

    /** Merges the days before `day` into the first day of their month. */
    mergeMonths(kind: CountKind, day: string): void {
      const old = "FROM counts WHERE kind = ? AND day < ? AND substr(day, 9) <> '01'";
      sql.run(
        `INSERT INTO counts SELECT kind, substr(day, 1, 8) || '01', name, sum(count) ${old} GROUP BY 2, 3
         ON CONFLICT DO UPDATE SET count = count + excluded.count`,
        kind,
        day,
      );
      sql.run(`DELETE ${old}`, kind, day);
    },
    lastUrlOf: (entry: string) => lastUrlOf(sql, entry),
    /** Removes the counts of one name, or of all, from a day on. */
    remove: (kind: CountKind, from: string, name: string | null = null) =>
      void sql.run("DELETE FROM counts WHERE kind = @kind AND day >= @from AND (@name IS NULL OR name = @name)", {
        kind,
        from,
        name,
      }),
    forget: (kind: CountKind, before: string) =>
      void sql.run("DELETE FROM counts WHERE kind = ? AND day < ?", kind, before),
  };
}

export type CountStore = ReturnType<typeof createCountStore>;
