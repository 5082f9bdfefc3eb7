import { DateError, parseDate } from "../../content/dates.js";
import { DAY } from "../../support/durations.js";

export const DATE_COLUMN =
  /^(?:date)?(?:created|creation|subscribed|subscription|signup|signedup|joined|added|confirm(?:ed)?|optin|since|start)(?:at|on|date|time|since)?(?:utc)?$|^(?:date|datum|timestamp|zeitstempel|(?:member|subscriber)since|anmeldedatum|registered(?:at|on)?)$/;

const NUMERIC = /^(\d\d?)([./-])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
/** Spreadsheets count days from the end of 1899, and this range covers 1982 to 2064. */
const SERIAL = /^[345]\d{4}(?:[.,]\d+)?$/;
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);

/** Reads the dates of one column. If any date shows whether the day or month comes first, all use that order. */
export function createDateReader(cells: string[]): (cell: string) => number | undefined {
  const numeric = cells.flatMap((cell) => [NUMERIC.exec(cell) ?? []].filter(({ length }) => length > 0));
  const isDayFirst = numeric.some(([, first, separator]) => Number(first) > 12 || separator === ".");
  const isMonthFirst = numeric.some(([, , , second]) => Number(second) > 12);

  function inIsoOrder(written: string, first: string, _: string, second: string, year: string): string {
    if (isDayFirst === isMonthFirst && first !== second) return written;
    const [month, day] = isDayFirst ? [second, first] : [first, second];
    const century = 2000 + Number(year) > new Date().getUTCFullYear() ? "19" : "20";
    return `${year.padStart(4, century)}-${month}-${day}`;
  }

  return (cell) => {
    if (SERIAL.test(cell)) return SERIAL_EPOCH + Math.round(Number(cell.replace(",", ".")) * DAY);
    try {
      return parseDate(cell.replace(NUMERIC, inIsoOrder), "UTC").time;
    } catch (error) {
      if (error instanceof DateError) return undefined;
      throw error;
    }
  };
}

export const looksLikeDate = (cell: string): boolean => NUMERIC.test(cell) || createDateReader([])(cell) !== undefined;
