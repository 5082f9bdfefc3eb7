import { stringify } from "csv-stringify/sync";

/** A cell that a spreadsheet would run as a formula gets an apostrophe before it. The mark tells Excel that it is UTF-8. */
export const toCsv = (columns: string[], rows: object[]): string =>
  stringify(rows, { columns, header: true, bom: true, escape_formulas: true, cast: { boolean: String } });
