import { parse, TomlError } from "smol-toml";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { ContentError } from "../problems.js";
import { type Field, holdsText, type Value } from "./field.js";

const ASSIGNMENT = /^([ \t]*"?([\w-]+)"?[ \t]*=[ \t]*)(.*)$/gm;

/** Reads TOML whose first line is line `firstLine` of its file. */
export function readToml(source: string, firstLine: number): Field[] {
  const table = parseToml(source.replace(ASSIGNMENT, keepAsWritten), firstLine);
  const lines = new Map<string, number>();
  for (const [index, line] of source.split("\n").entries()) {
    for (const name of namesOn(line)) if (!lines.has(name)) lines.set(name, index);
  }
  return Object.entries(table).map(([key, value]) => {
    const line = firstLine + (lines.get(key) ?? 0);
    if (isDeeperThan(MAX_NESTING, value)) throw new ContentError(TOO_DEEP, line);
    return { key, value, line };
  });
}

export function isDeeperThan(levels: number, value: Value): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}

export function parseToml(source: string, firstLine = 1): Record<string, Value> {
  try {
    const table = parse(source, { integersAsBigInt: "asNeeded" });
    return JSON.parse(JSON.stringify(table, (_, value) => (typeof value === "bigint" ? String(value) : value)));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    if (error.message.includes("excessively nested")) throw new ContentError(TOO_DEEP, firstLine + error.line - 1);
    const cause = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
    const advice = 'write `key = "value"`, once for each key, with text in quotes';
    throw new ContentError(`unreadable TOML (${cause}); ${advice}`, firstLine + error.line - 1);
  }
}

/** The line that defines a key, or else the nearest table around it. The parser keeps no positions. */
export function lineOfKey(source: string, path: string[]): number {
  const lines = source.split("\n");
  let found = 0;
  for (const key of path) {
    const at = lines.findIndex((line, index) => index >= found && namesOn(line).includes(key));
    if (at !== -1) found = at;
  }
  return found + 1;
}

/** The key or table that a line defines, and each part of it if it is dotted. */
function namesOn(line: string): string[] {
  const name = (/^[\s[]*([^=\]]*)[=\]]/.exec(line.slice(0, 1000))?.[1] ?? "").trim().replace(/["']/g, "");
  return [name, ...name.split(".")];
}

/** Bare dates go to our own date reader, and `1.10` in a title or tag keeps its zero. */
function keepAsWritten(line: string, start: string, key: string, value: string): string {
  const date = /^(\d{4}-\d\d?-\d\d?[^#"]*?)\s*(?:#.*)?$/.exec(value);
  if (date) return `${start}"${date[1]}"`;
  if (!holdsText(key) || !/^[[\d]/.test(value)) return line;
  return (
    start + value.replace(/"(?:\\.|[^"\\])*"|'[^']*'|#.*|(\d[\d.]*)/g, (all, number) => (number ? `"${number}"` : all))
  );
}
