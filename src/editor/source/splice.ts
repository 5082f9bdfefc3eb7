export interface Range {
  start: number;
  end: number;
}

export const splice = (text: string, { start, end }: Range, insertion = ""): string =>
  text.slice(0, start) + insertion + text.slice(end);

export const insertAt = (text: string, at: number, insertion: string): string =>
  splice(text, { start: at, end: at }, insertion);

export const lineStart = (text: string, at: number): number => (at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1);

/** The offset of the line's `\n`, or of the end of the text. */
export function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end === -1 ? text.length : end;
}

export const indentAt = (text: string, at: number): string => matchAt(/[ \t]*/y, text, lineStart(text, at));

/** What a sticky pattern matches at an offset, or an empty string. */
export function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? "";
}

/** Removes all of the lines that a range touches. */
export const removeLines = (text: string, { start, end }: Range): string =>
  splice(text, { start: lineStart(text, start), end: lineEnd(text, end) + 1 });

export const addLineAfter = (text: string, at: number, line: string): string =>
  insertAt(text, lineEnd(text, at), `\n${line}`);

/** The offset at which each line starts. */
export const lineStarts = (text: string): number[] => [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
