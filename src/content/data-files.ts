import { messageOf, succeeds } from "../support/errors.js";
import { lazyPackage } from "../support/lazy.js";
import type { Value } from "./front-matter/field.js";
import { isDeeperThan, parseToml } from "./front-matter/toml.js";
import { refuseDeepNesting, yaml } from "./front-matter/yaml.js";
import { MAX_NESTING, TOO_DEEP } from "./limits.js";
import { createLineCounter } from "./lines.js";
import { ContentError } from "./problems.js";

const csv = lazyPackage<typeof import("csv-parse/sync")>("csv-parse/sync");

function readYaml(text: string): Value {
  refuseDeepNesting(text);
  const document = yaml().parseDocument(
    text.replace(/^(?:\t| {2})*\t/gm, (tabs) => tabs.replaceAll("\t", "  ")),
    {
      prettyErrors: false,
      resolveKnownTags: false,
      merge: true,
    },
  );
  const [fault] = document.errors;
  if (fault) {
    const cause = fault.code === "MULTIPLE_DOCS" ? "the file has several documents" : fault.message;
    const advice = "check the indentation, close every bracket and quote, and put quotes around text with punctuation";
    throw new ContentError(
      `unreadable YAML (${cause}); ${advice}`,
      createLineCounter(text.trimEnd())(fault.pos[0]) + 1,
    );
  }
  try {
    // The round trip refuses an alias that contains itself.
    return JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: 1000 }) ?? null));
  } catch (thrown) {
    throw new ContentError(`unreadable YAML (${messageOf(thrown).split("\n")[0]}); check its aliases`);
  }
}

/** Whether JSON has a mistake, as opposed to being valid so far. */
function hasMistake(start: string): boolean {
  try {
    JSON.parse(start);
    return false;
  } catch (thrown) {
    const position = /at position (\d+)/.exec(messageOf(thrown))?.[1];
    return position ? Number(position) < start.length : !messageOf(thrown).includes("end of JSON input");
  }
}

function readJson(text: string): Value {
  if (succeeds(() => JSON.parse(text))) return JSON.parse(text);
  // Most of V8's messages have no position, so this searches for the first line that makes the text invalid.
  const lines = text.trimEnd().split("\n");
  let first = 1;
  let last = lines.length;
  while (first < last) {
    const middle = (first + last) >> 1;
    if (hasMistake(`${lines.slice(0, middle).join("\n")}\n`)) last = middle;
    else first = middle + 1;
  }
  const advice = "use double quotes, put commas only between items, and close every bracket";
  throw new ContentError(`unreadable JSON; ${advice}`, first);
}

/** Returns an object for each row, with the keys of the first row. */
function readCsv(written: string): Value {
  // Excel may name its separator on a line of its own.
  const named = /^"?sep=(.)"?\n/.exec(written);
  const text = named ? written.slice(named[0].length - 1) : written;
  const heading = (/^.*[^\s,;].*$/m.exec(text)?.[0] ?? "").replace(/"[^"]*"/g, "");
  const [likeliest] = [",", ";", "\t", "|"].toSorted((a, b) => heading.split(b).length - heading.split(a).length);
  const options = { delimiter: named?.[1] ?? likeliest, trim: true, relax_quotes: true, relax_column_count: true };
  let keys: string[] | undefined;
  let lastLine = 0;
  const rows: Value[] = [];
  function take(cells: string[], { lines }: { lines: number }): null {
    lastLine = lines;
    if (!cells.some(Boolean)) return null;
    const unnamed = keys ? cells.findIndex((cell, at) => cell && !keys?.[at]) : -1;
    if (unnamed !== -1) {
      const fix = "make the first row name every column, and put quotes around a value that contains the separator";
      throw new ContentError(`this row has a value in column ${unnamed + 1}, which has no name; ${fix}`, lines);
    }
    const repeated = keys ? undefined : cells.find((cell, at) => cell && cells.indexOf(cell) < at);
    if (repeated) throw new ContentError(`two columns are named "${repeated}"; rename one of them`, lines);
    if (keys) rows.push(Object.fromEntries(keys.flatMap((key, at) => (key ? [[key, cells[at] ?? ""]] : []))));
    else keys = cells;
    return null;
  }
  try {
    csv().parse(text, { ...options, on_record: take });
  } catch (thrown) {
    if (!(thrown instanceof csv().CsvError)) throw thrown;
    throw new ContentError(
      "unreadable CSV; close the quote that starts here, and double any quote inside it",
      lastLine + 1,
    );
  }
  return rows;
}

const READERS = new Map<string, (text: string) => Value>([
  [".yaml", readYaml],
  [".yml", readYaml],
  [".toml", (text) => parseToml(text)],
  [".json", readJson],
  [".csv", readCsv],
  [".tsv", readCsv],
]);

export const isDataExtension = (extension: string): boolean => READERS.has(extension.toLowerCase());

/** Throws a ContentError with the line of a mistake. */
export function readDataFile(extension: string, text: string): Value {
  const value = text.trim() === "" ? null : (READERS.get(extension.toLowerCase())?.(text) ?? null);
  if (isDeeperThan(MAX_NESTING, value)) throw new ContentError(TOO_DEEP);
  return value;
}
