import { basename } from "node:path";
import { DAY } from "../../support/durations.js";
import { UserError } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { createDateReader, DATE_COLUMN } from "./dates.js";
import { statusReaderOf } from "./status.js";
import { type Column, keyOf, readTable } from "./table.js";

export interface ImportedSubscriber {
  address: string;
  hasLeft: boolean;
  since?: number;
}

export interface SubscriberList {
  found: ImportedSubscriber[];
  unread: number[];
  /** The cells that should hold the date of subscribing, and are unreadable or ambiguous. */
  unreadDates: { row: number; heading: string; cell: string }[];
}

/** Mailchimp, MailerLite and others export a file for each status. */
const UNSUBSCRIBED_FILE = /^(?:unsubscribe[drs]+|cleaned|nonsubscribed|bounced|unconfirmed)(?![a-z])/i;

function unclearStatus(name: string, row: number, { heading }: Column, cell: string): UserError {
  const column = printable(heading);
  return new UserError(
    `row ${row} of ${name} has "${printable(cell)}" under ${column}, which does not say clearly whether that person is subscribed. ` +
      `Nothing was imported. Name the column "status" and write subscribed or unsubscribed in it; ` +
      `or, if it is about something else, give --ignore-column "${column}"`,
  );
}

export function readSubscribers(bytes: Buffer, name: string, ignored: string[] = []): SubscriberList {
  const table = readTable(bytes, name);
  const columns = table.columns.filter(({ heading }) => !ignored.map(keyOf).includes(keyOf(heading)));
  const statuses = columns.flatMap((column) => {
    const read = statusReaderOf(column);
    return read ? { column, read } : [];
  });
  const dates = columns
    .filter(({ key, cells }) => DATE_COLUMN.test(key) && cells.some((cell) => /\d\D*\d/.test(cell)))
    .map((column) => ({ column, read: createDateReader(column.cells) }));
  const isUnsubscribedFile = UNSUBSCRIBED_FILE.test(basename(name));

  const list: SubscriberList = { found: [], unread: [], unreadDates: [] };
  for (const [at, { number: row, address }] of table.rows.entries()) {
    if (!address) {
      list.unread.push(row);
      continue;
    }
    const cellOf = ({ column }: { column: Column }) => column.cells[at] ?? "";
    const verdicts = statuses.map((status) => status.read(cellOf(status)));
    const hasLeft = isUnsubscribedFile || verdicts.includes(true);
    const unclear = statuses[verdicts.indexOf(undefined)];
    if (unclear && !hasLeft) throw unclearStatus(name, row, unclear.column, cellOf(unclear));

    const date = dates.find(cellOf);
    const time = date?.read(cellOf(date));
    const since = time !== undefined && time <= Date.now() + DAY ? time : undefined;
    if (date && since === undefined) list.unreadDates.push({ row, heading: date.column.heading, cell: cellOf(date) });
    list.found.push({ address, hasLeft, since });
  }
  return list;
}
