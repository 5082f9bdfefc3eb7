import { statSync } from "node:fs";
import { InvalidArgumentError } from "commander";
import { parseSize } from "../support/sizes.js";
import { isWebUrl } from "../support/urls.js";

export const print = (line: string): void => void process.stdout.write(`${line}\n`);
export const note = (line: string): void => void process.stderr.write(`${line}\n`);
export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

/** Undefined if nothing is at that path. */
export const isFolder = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory();

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Enter a whole number from ${min} to ${max}.`);
  };
}

export const anId = wholeNumber(1, Number.MAX_SAFE_INTEGER);
export const idList = (text: string, earlier: number[] = []): number[] => [...earlier, anId(text)];

export function size(text: string): number {
  const bytes = parseSize(text);
  if (!bytes) throw new InvalidArgumentError("Enter a size such as 500KB, 100MB or 2GB.");
  return bytes;
}

export function webUrl(text: string): string {
  if (!isWebUrl(text) || /[?#\s]/.test(text))
    throw new InvalidArgumentError("Enter a valid URL, such as https://example.org.");
  return new URL(text).href.replace(/\/+$/, "");
}

export function printTable(rows: string[][]): void {
  const widthOf = (column: number) => rows.reduce((max, row) => Math.max(max, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? [];
  for (const row of rows)
    print(
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    );
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
