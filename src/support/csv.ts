import { stringify } from "csv-stringify/sync";

/** Formulas are escaped with an apostrophe. The byte-order mark tells Excel that the file is UTF-8. */
export const toCsv = (columns: string[], rows: object[]): string =>
  stringify(rows, { columns, header: true, bom: true, escape_formulas: true, cast: { boolean: String } });
