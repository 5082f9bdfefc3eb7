import { parse } from "csv-parse/sync";
import { decodeText } from "../../content/decode.js";
import { cleanAddress, readMailbox } from "../../content/mail-address.js";
import { succeeds, UserError } from "../../support/errors.js";

export interface Column {
  heading: string;
  /** The heading in lower case, without accents, spaces or punctuation. */
  key: string;
  cells: string[];
}

export interface SubscriberTable {
  /** `number` is the row's number in a spreadsheet. `address` is unset if it cannot be read. */
  rows: { number: number; address?: string }[];
  columns: Column[];
}

const ADDRESS_COLUMN = /^(?:subscriber)?e?mail(?:address)?$/;

export const keyOf = (text: string): string =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .normalize();

const isAddressHeading = (cell: string) => ADDRESS_COLUMN.test(keyOf(cell).replace(/\d/g, ""));

/** Strips the apostrophe that protects spreadsheets from formulas. */
function addressIn(cell = ""): string | undefined {
  const bare = cell.replace(/^mailto:|^'(?=[=+@-])/i, "");
  return cleanAddress(bare) ?? readMailbox(bare)?.address;
}

function parseRows(text: string, delimiter: string): { rows: string[][]; isWhole: boolean } {
  const rows: string[][] = [];
  const keep = (row: string[]) => void rows.push(row.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
  const options = { delimiter, relax_quotes: true, relax_column_count: true, on_record: keep };
  return { rows, isWhole: succeeds(() => parse(text, options)) };
}

const headerAt = (rows: string[][]) => rows.slice(0, 20).findIndex((row) => row.some(isAddressHeading));

function readBareList(text: string, name: string): SubscriberTable {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const rows = lines.flatMap((line, at) => (line ? { number: at + 1, address: addressIn(line) } : []));
  if (rows.filter(({ address }) => address).length * 2 >= rows.length) return { rows, columns: [] };
  throw new UserError(`${name} has no column named "email"; export the subscribers again as CSV, or rename the column`);
}

export function readTable(bytes: Buffer, name: string): SubscriberTable {
  if (/^(?:504b0304|d0cf11e0)/.test(bytes.toString("hex", 0, 4)))
    throw new UserError(`${name} is an archive or a workbook; unpack it, or save it as CSV`);
  const { text } = decodeText(bytes, null);
  const widthOf = ({ rows }: { rows: string[][] }) => rows[headerAt(rows)]?.length ?? 0;
  const [parsed] = [",", ";", "\t", "|"]
    .map((delimiter) => parseRows(text, delimiter))
    .filter((one) => widthOf(one) > 0)
    .sort((a, b) => widthOf(b) - widthOf(a));
  if (!parsed) return readBareList(text, name);
  if (!parsed.isWhole)
    throw new UserError(`row ${parsed.rows.length + 1} of ${name} opens a quote and never closes it; fix that row`);

  const start = headerAt(parsed.rows);
  const header = parsed.rows[start] ?? [];
  const addressAt = header.findIndex(isAddressHeading);
  const filled = parsed.rows.flatMap((cells, at) =>
    at > start && cells.some(Boolean) ? { number: at + 1, cells } : [],
  );
  const width = filled.reduce((widest, { cells }) => Math.max(widest, cells.length), header.length);
  const columns = Array.from({ length: width }, (_, at) => ({
    heading: header[at] || `column ${at + 1}`,
    key: keyOf(header[at] ?? ""),
    cells: filled.map(({ cells }) => cells[at] ?? ""),
  }));
  return {
    rows: filled.map(({ number, cells }) => ({ number, address: addressIn(cells[addressAt]) })),
    columns: columns.filter((_, at) => at !== addressAt),
  };
}
