import type { Reach } from "./records.js";

/** A condition that holds for the rows within a reach, and its parameters. */
export function within(column: string, reach: Reach): [condition: string, values: object] {
  return reach
    ? [`${column} IN (SELECT value FROM json_each(@reach))`, { reach: JSON.stringify([...reach]) }]
    : ["1", {}];
}
