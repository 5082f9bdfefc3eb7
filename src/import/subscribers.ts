import { basename } from "node:path";
import { parse } from "csv-parse/sync";
import { decodeText } from "../content/decode.js";
import { cleanAddress, readMailbox } from "../content/mail-address.js";
import { UserError } from "../support/errors.js";

export interface ImportedSubscriber {
  address: string;
  hasLeft: boolean;
  since?: number;
}

const ADDRESS_COLUMN = /^(?:subscriber)?e?mail(?:address)?$/;
const DATE_COLUMN = /^(?:createdat|creationdate|subscriptiondate|confirmtime|optintime|since)$/;
const YES = /^(?:true|yes|y|1|wahr|vrai|verdadero|vero|waar|verdadeiro)$/i;
/** Buttondown's types and Mailchimp's statuses for one who gets no mail. */
const NOT_SUBSCRIBED =
  /^(?:unsub|non-?sub|cleaned|unactivated|unconfirmed|pending|removed|spammy|undeliverable|complained|blocked|bounced|refused|archived|transactional|deleted|disabled|paused)/i;

/** How each service's columns say that someone is not to be mailed. */
const LEFT: [column: RegExp, hasLeft: (value: string) => boolean][] = [
  // Ghost
  [/^subscribed(?:toemails)?$/, (value) => !YES.test(value)],
  // Substack. Its `active_subscription` is about paying.
  [/^(?:emaildisabled|unsubscribed)$/, (value) => YES.test(value)],
  // Buttondown, Mailchimp and Inkhook
  [/^(?:subscribertype|type|status|state|emailmarketingstatus)$/, (value) => NOT_SUBSCRIBED.test(value)],
  [/^(?:deletedat|unsubtime|cleantime|unsubscriptiondate|undeliverabilitydate)$/, (value) => /\d/.test(value)],
];

const columnKey = (name: string) => name.toLowerCase().replace(/[^a-z]/g, "");
/** A spreadsheet's guard against formulas is no part of an address. */
const addressIn = (cell = "") => {
  const bare = cell.replace(/^mailto:|^'(?=[=+@-])/i, "");
  return cleanAddress(bare) ?? readMailbox(bare)?.address;
};

function rowsOf(text: string, delimiter: string): string[][] {
  try {
    const rows: string[][] = parse(text, { delimiter, relax_quotes: true, relax_column_count: true });
    return rows.map((row) => row.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
  } catch {
    return [];
  }
}

/** The subscribers in a CSV file of Ghost, Substack, Buttondown or Mailchimp, or in a bare list. `unread` are rows' numbers. */
export function readSubscribers(bytes: Buffer, name: string): { found: ImportedSubscriber[]; unread: number[] } {
  if (/^(?:504b0304|d0cf11e0)/.test(bytes.toString("hex", 0, 4)))
    throw new UserError(`${name} is an archive or a workbook; unpack it, or save it as CSV`);
  const { text } = decodeText(bytes, null);
  const tables = [",", ";", "\t", "|"].map((delimiter) => rowsOf(text, delimiter));
  const headerAt = (rows: string[][]) =>
    rows.slice(0, 20).findIndex((row) => row.some((cell) => ADDRESS_COLUMN.test(columnKey(cell))));
  const [rows = []] = tables
    .filter((one) => headerAt(one) !== -1)
    .sort((a, b) => (b[headerAt(b)]?.length ?? 0) - (a[headerAt(a)]?.length ?? 0));
  const isBareList =
    rows.length === 0 && text.split("\n").every((line) => line.trim() === "" || addressIn(line.trim()));
  if (rows.length === 0 && !isBareList)
    throw new UserError(
      `${name} is no CSV file with a column named "email"; export the subscribers again, or name that column so`,
    );

  const table = isBareList ? [["email"], ...text.split("\n").map((line) => [line.trim()])] : rows;
  const start = headerAt(table);
  const columns = table[start]?.map(columnKey) ?? [];
  const signs = columns.flatMap((column, at) =>
    LEFT.flatMap(([names, test]) => (names.test(column) ? { at, test } : [])),
  );
  // Mailchimp exports a file for each status.
  const isOfLeavers = /^(?:unsubscribed|cleaned|nonsubscribed)_/i.test(basename(name));
  const [addressAt, dateAt] = [ADDRESS_COLUMN, DATE_COLUMN].map((names) =>
    columns.findIndex((column) => names.test(column)),
  );
  const [found, unread]: [ImportedSubscriber[], number[]] = [[], []];
  for (const [at, row] of table.entries()) {
    if (at <= start || row.every((cell) => cell === "")) continue;
    const [address, date = ""] = [addressIn(row[addressAt ?? 0]), row[dateAt ?? -1]];
    const hasLeft = isOfLeavers || signs.some(({ at: column, test }) => test(row[column] ?? ""));
    if (address) found.push({ address, hasLeft, since: (/^\d{4}-/.test(date) && Date.parse(date)) || undefined });
    else unread.push(at + 1);
  }
  return { found, unread };
}
