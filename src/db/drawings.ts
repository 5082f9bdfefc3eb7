import type { Outcome } from "../content/diagrams/diagram.js";
import type { Queries } from "./open.js";
import { type Scope, visibleIn } from "./scope.js";

/** The same source has the same outcome, whichever file holds it. */
export function findOutcome(sql: Queries, key: string): Outcome | undefined {
  const outcome = sql.value<string>("SELECT outcome FROM drawings WHERE key = ? LIMIT 1", key);
  return outcome === undefined ? undefined : (JSON.parse(outcome) as Outcome);
}

export function saveOutcomes(sql: Queries, document: number | undefined, outcomes: Map<string, Outcome>): void {
  for (const [key, outcome] of outcomes)
    sql.run("INSERT OR REPLACE INTO drawings VALUES (?, ?, ?)", document, key, JSON.stringify(outcome));
}

/** The drawings of one edition. */
export function createDrawingReader(sql: Queries, scope: Scope) {
  const shown = `FROM drawings g CROSS JOIN entries e ON e.document = g.document WHERE ${visibleIn(scope)}`;
  const { edition, now } = scope;
  return {
    /** For a key in a body that is being shown. A key from a request must pass `isShown` first. */
    find: (key: string) => findOutcome(sql, key)?.drawing,
    isShown: (key: string) => sql.one(`SELECT 1 ${shown} AND g.key = @key`, { edition, now, key }) !== undefined,
    shownKeys: () =>
      sql.column<string>(`SELECT DISTINCT g.key ${shown} AND g.outcome -> '$.drawing' IS NOT NULL`, { edition, now }),
  };
}
