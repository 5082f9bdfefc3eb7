import { dateAdvice } from "./date-advice.js";
import { DateError, dateInPath, type Moment, parseDate } from "./dates.js";
import { holdsDate } from "./draft.js";
import { asText, type FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import { error, type Finding, warning } from "./problems.js";

type Reading = { moment: Moment } | { fault: string; advice: string; line: number } | null;

/** Returns the first readable date among these fields, or else the problem with the first field. */
function firstReadable(fields: Field[], timezone: string): Reading {
  let reading: Reading = null;
  for (const { key, value, line } of fields) {
    const text = asText(value) ?? "";
    try {
      return { moment: parseDate(text, timezone) };
    } catch (thrown) {
      if (!(thrown instanceof DateError)) throw thrown;
      reading ??= { fault: `${key} "${text}" ${thrown.message}`, advice: dateAdvice(text), line };
    }
  }
  return reading;
}

/** The `date` fields, or else those with another name for it. */
export function dateFields(fields: FieldReader): Field[] {
  const own = fields.all("date");
  if (own.length > 0) return own;
  return [
    ...fields.all("publishdate", "pubdate", "pubdatetime", "publisheddate", "publishedat", "datepublished"),
    ...fields.all("published").filter(holdsDate),
    ...fields.all("created", "createdat"),
  ];
}

/** The date from the front matter, else from the first of `paths` that has one. */
export function readDate(fields: FieldReader, paths: string[], timezone: string, findings: Finding[]): Moment | null {
  const written = firstReadable(dateFields(fields), timezone);
  if (written && "moment" in written) return written.moment;

  const day = paths.map(dateInPath).find(Boolean);
  const named = firstReadable(day ? [{ key: "the path's date", value: day, line: 1 }] : [], timezone);
  if (named && "moment" in named) {
    if (written)
      findings.push(
        warning(written.line, `${written.fault}, so the date in the path, ${day}, is used; ${written.advice}`),
      );
    return named.moment;
  }
  if (written) findings.push(error(written.line, `${written.fault}; ${written.advice}`));
  else if (named) findings.push(error(1, `${named.fault}; rename the file, or give it a \`date\``));
  return null;
}

/** The date is optional, so an unreadable one is only a warning. */
export function readOptionalDate(candidates: Field[], timezone: string, findings: Finding[]): Moment | null {
  const reading = firstReadable(candidates, timezone);
  if (reading && "fault" in reading)
    findings.push(warning(reading.line, `${reading.fault}, so it is ignored; ${reading.advice}`));
  return reading && "moment" in reading ? reading.moment : null;
}
