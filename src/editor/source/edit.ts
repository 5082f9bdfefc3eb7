import { type Field, isTable, type Value } from "../../content/front-matter/field.js";

/** One change, with its keys spelt as the file spells them. */
export interface Edit {
  path: string[];
  /** Undefined removes the key. */
  value: Value | undefined;
  /** What the reader finds there now. */
  old: Value | undefined;
  isDate: boolean;
}

/**
 * Offers new versions of the text between the fences, with the least disturbing first. The caller takes the first one
 * that reads back correctly. The fields' lines count from 0 at the start of `source`.
 */
export type Rewriter = (source: string, fields: Field[], edit: Edit) => Iterable<string>;

/** Puts a value inside a table for each of the keys. */
export const nest = (keys: string[], value: Value): Value =>
  keys.reduceRight<Value>((inner, key) => ({ [key]: inner }), value);

export const valueAt = (value: Value | undefined, keys: string[]): Value | undefined =>
  keys.reduce((table, key) => (isTable(table) && Object.hasOwn(table, key) ? table[key] : undefined), value);
