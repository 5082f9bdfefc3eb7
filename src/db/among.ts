/** A condition that holds for the rows whose `column` is one of some paths, and its parameters. */
export function among(column: string, paths: Iterable<string>): [condition: string, values: object] {
  return [`${column} IN (SELECT value FROM json_each(@paths))`, { paths: JSON.stringify([...paths]) }];
}
