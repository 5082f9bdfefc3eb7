import { getManyValues, isMany, none } from "stream-chain/defs.js";
import { Assembler } from "stream-json/core/assembler.js";
import { jsonParser, type Token } from "stream-json/core/parser.js";
import { orElse } from "../../support/errors.js";
import { mergeParts } from "../blog/merge-parts.js";
import type { ExportPart } from "../blog/model.js";

export const isGhost = (opening: string): boolean =>
  /^\s*\{/.test(opening) &&
  /"(?:db"\s*:\s*\[|exported_on"|(?:posts|posts_tags|settings|users)"\s*:\s*\[)/.test(opening);

export type Row = Record<string, unknown>;

export const isRow = (value: unknown): value is Row =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const rowsIn = (value: unknown): Row[] => (Array.isArray(value) ? value.filter(isRow) : []);

export const fieldOf = (row: Row | undefined, name: string): string =>
  typeof row?.[name] === "object" ? "" : String(row?.[name] ?? "");

export const isOn = (value: unknown): boolean => /^(?:true|1)$/.test(String(value));

/** Ghost keeps JSON in some of its text columns. */
export function parsedField(row: Row | undefined, name: string): unknown {
  return orElse(undefined, () => (typeof row?.[name] === "string" ? JSON.parse(row[name]) : row?.[name]));
}

/** JSON forbids these in strings, but real exports contain them. Elsewhere they are white space. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it is for
const CONTROLS = /[\0-\x1f\ufeff]/g;

async function* tokensOf(chunks: AsyncIterable<string>): AsyncGenerator<Token[]> {
  const parse = jsonParser({ streamValues: false }) as (text: string | typeof none) => unknown;
  const tokensIn = (text: string | typeof none) => {
    const tokens = parse(text);
    return isMany(tokens) ? (getManyValues(tokens) as Token[]) : [];
  };
  for await (const chunk of chunks) yield tokensIn(chunk.replace(CONTROLS, " "));
  yield tokensIn(none);
}

/**
 * Yields the rows of the named tables one at a time, and `meta` as a row too. Other tables are skipped, so keys and
 * sessions are never held in memory. `onCut` is called if the JSON is truncated.
 */
async function* ghostRows(chunks: AsyncIterable<string>, tables: string[], onCut: () => void) {
  const keys: string[] = [];
  let row: Assembler<Row> | undefined;
  let table = "";
  try {
    for await (const tokens of tokensOf(chunks)) {
      for (const token of tokens) {
        if (!row && token.name === "startObject") {
          const [, inData, meta] = /^(?:db\.\[\.)?(?:data\.(\w+)\.\[|(meta))$/.exec(keys.join(".")) ?? [];
          table = inData ?? meta ?? "";
          if (tables.includes(table)) row = new Assembler();
        }
        if (row?.consume(token).depth === 0) {
          yield { table, row: row.current ?? {} };
          row = undefined;
        } else if (row) continue;
        else if (token.name === "startObject" || token.name === "startArray") keys.push("[");
        else if (token.name === "endObject" || token.name === "endArray") keys.pop();
        else if (token.name === "keyValue") keys[keys.length - 1] = token.value;
      }
    }
  } catch (error) {
    if (!(error instanceof Error && /^parser\b/i.test(error.message))) throw error;
    onCut();
  }
}

/** All of a post's rows in a related table come from one file. */
function keyOf({ table, row }: { table: string; row: Row }): string {
  if (table === "meta") return table;
  const id = fieldOf(row, table === "settings" ? "key" : table.startsWith("posts_") ? "post_id" : "id");
  return id && `${table} ${id}`;
}

export const rowsOfParts = (parts: ExportPart[], tables: string[]) =>
  mergeParts(parts, (chunks, onCut) => ghostRows(chunks, tables, onCut), keyOf);
