import { basename } from "node:path";
import { parse } from "csv-parse/sync";
import { decodeText } from "../content/decode.js";
import { cleanAddress, readMailbox } from "../content/mail-address.js";
import { UserError } from "../support/errors.js";
import { printable } from "../support/text.js";

export interface ImportedSubscriber {
  address: string;
  hasLeft: boolean;
  since?: number;
}

const ADDRESS_COLUMN = /^(?:subscriber)?e?mail(?:address)?$/;
const DATE_COLUMN = /^(?:createdat|creationdate|subscriptiondate|confirmtime|optintime|since)$/;
/** A spreadsheet saves these in its own language. */
const YES =
  /^(?:true|yes|t|y|1|wahr|vrai|verdadero|vero|waar|verdadeiro|sant|sann|sand|tosi|prawda|pravda|igaz|истина)$/i;
const NO = /^(?:|false|no|f|n|0|falsch|faux|falso|onwaar|falskt|usann|falsk|epätosi|fałsz|nepravda|hamis|ложь)$/i;
const truthOf = (value: string) => (YES.test(value) || NO.test(value) ? YES.test(value) : undefined);
/** Buttondown's types and Mailchimp's statuses for one who gets no mail. */
const NOT_SUBSCRIBED =
  /^(?:unsub|non-?sub|cleaned|unactivated|unconfirmed|pending|removed|spammy|undeliverable|complained|blocked|bounced|refused|archived|transactional|deleted|disabled|paused)/i;

/** How each service's columns say that someone is not to be mailed. Undefined is for a value that says neither. */
const LEFT: [column: RegExp, hasLeft: (value: string) => boolean | undefined][] = [
  // Ghost
  [/^subscribed(?:toemails)?$/, (value) => (truthOf(value) === undefined ? undefined : !truthOf(value))],
  // Substack. Its `active_subscription` is about paying.
  [/^(?:emaildisabled|unsubscribed)$/, truthOf],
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

/** The rows up to one that cannot be read, if there is one. */
function tableOf(text: string, delimiter: string): { rows: string[][]; isWhole: boolean } {
  const rows: string[][] = [];
  const keep = (row: string[]) => void rows.push(row.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
  try {
    parse(text, { delimiter, relax_quotes: true, relax_column_count: true, on_record: keep });
    return { rows, isWhole: true };
  } catch {
    return { rows, isWhole: false };
  }
}

/** The subscribers in a CSV file of Ghost, Substack, Buttondown or Mailchimp, or in a bare list. `unread` are rows' numbers. */
export function readSubscribers(bytes: Buffer, name: string): { found: ImportedSubscriber[]; unread: number[] } {
  if (/^(?:504b0304|d0cf11e0)/.test(bytes.toString("hex", 0, 4)))
    throw new UserError(`${name} is an archive or a workbook; unpack it, or save it as CSV`);
  const { text } = decodeText(bytes, null);
  const tables = [",", ";", "\t", "|"].map((delimiter) => tableOf(text, delimiter));
  const headerAt = (rows: string[][]) =>
    rows.slice(0, 20).findIndex((row) => row.some((cell) => ADDRESS_COLUMN.test(columnKey(cell))));
  const widthOf = ({ rows }: { rows: string[][] }) => rows[headerAt(rows)]?.length ?? 0;
  const [{ rows, isWhole } = { rows: [], isWhole: true }] = tables
    .filter((one) => widthOf(one) > 0)
    .sort((a, b) => widthOf(b) - widthOf(a));
  if (!isWhole)
    throw new UserError(`row ${rows.length + 1} of ${name} opens a quote and never closes it; mend that row`);
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const written = lines.filter(Boolean);
  const isBareList = rows.length === 0 && written.filter((line) => addressIn(line)).length * 2 >= written.length;
  if (rows.length === 0 && !isBareList)
    throw new UserError(
      `${name} is no CSV file with a column named "email"; export the subscribers again, or name that column so`,
    );

  const table = isBareList ? [["email"], ...lines.map((line) => [line])] : rows;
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
    const unclear = signs.find(({ at: column, test }) => test(row[column] ?? "") === undefined);
    if (address && unclear)
      throw new UserError(
        `row ${at + 1} of ${name} has "${printable(row[unclear.at] ?? "")}" under ${printable(table[start]?.[unclear.at] ?? "")}; write true or false there`,
      );
    const hasLeft = isOfLeavers || signs.some(({ at: column, test }) => test(row[column] ?? ""));
    if (address) found.push({ address, hasLeft, since: (/^\d{4}-/.test(date) && Date.parse(date)) || undefined });
    else unread.push(isBareList ? at : at + 1);
  }
  return { found, unread };
}
