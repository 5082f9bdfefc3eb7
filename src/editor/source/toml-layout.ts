import { parse } from "smol-toml";
import { isTable, type Value } from "../../content/front-matter/field.js";
import { matchAt, type Range } from "./splice.js";

export interface TomlValue extends Range {
  /** Set for an array. */
  items?: TomlValue[];
  /** Set for an inline table. */
  pairs?: TomlPair[];
}

export interface TomlPair extends Range {
  keys: string[];
  value: TomlValue;
}

/** The range is that of the table's header, which is empty for the top level. */
export interface TomlTable extends Range {
  keys: string[];
  pairs: TomlPair[];
}

const BLANKS = /(?:[\s,]|#[^\n]*)*/y;
const KEY = /(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^=\]"'])+/sy;
const STRING = /"""(?:[^\\]|\\.)*?"{3,5}|'''.*?'{3,5}|"(?:[^"\\]|\\.)*"|'[^']*'/sy;
const BARE = /[^,\]}#\n]*[^,\]}#\s]/y;

/** Finds where everything is in TOML that the reader has accepted. The parser keeps no positions. */
export function layOutToml(source: string): TomlTable[] {
  let at = 0;

  function take(pattern: RegExp): string {
    const text = matchAt(pattern, source, at);
    at += text.length;
    return text;
  }

  function readUntil<T>(closer: string, read: () => T): T[] {
    const found: T[] = [];
    for (take(BLANKS); at < source.length && source[at] !== closer; take(BLANKS)) found.push(read());
    return found;
  }

  function readValue(): TomlValue {
    const start = at;
    if (take(/\[/y)) return { start, items: readUntil("]", readValue), end: ++at };
    if (take(/\{/y)) return { start, pairs: readUntil("}", readPair), end: ++at };
    if (!take(STRING) && !take(BARE)) at += 1;
    return { start, end: at };
  }

  function readPair(): TomlPair {
    const start = at;
    const keys = keysOf(take(KEY));
    take(/=[ \t]*/y);
    return { start, keys, value: readValue(), end: at };
  }

  const tables: TomlTable[] = [{ start: 0, end: 0, keys: [], pairs: readUntil("[", readPair) }];
  while (at < source.length) {
    const start = at;
    take(/\[+/y);
    const keys = keysOf(take(KEY));
    take(/\]+/y);
    tables.push({ start, end: at, keys, pairs: readUntil("[", readPair) });
  }
  return tables;
}

/** The parts of a dotted key, without their quotes and escapes. */
function keysOf(written: string): string[] {
  const keys: string[] = [];
  let value = parse(`${written}= 0`) as Value | undefined;
  while (isTable(value)) {
    keys.push(...Object.keys(value));
    [value] = Object.values(value);
  }
  return keys;
}
