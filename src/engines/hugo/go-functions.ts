import { posix } from "node:path";
import { markdownify } from "../tags/plain-html.js";

/** Text that a template prints without escaping it. */
export class Html {
  constructor(readonly text: string) {}
  toString(): string {
    return this.text;
  }
}

export const textOf = (value: unknown): string => String(value ?? "");

/** An argument is always text here, so `false` is recognised by its spelling. */
export const isTrue = (value: unknown): boolean =>
  Array.isArray(value)
    ? value.length > 0
    : value instanceof Map
      ? value.size > 0
      : value !== 0 && !/^(?:false)?$/.test(textOf(value));

type GoFunction = (...values: unknown[]) => unknown;

const onText =
  (work: (...texts: string[]) => unknown): GoFunction =>
  (...values) =>
    work(...values.map(textOf));
const itemOf = (from: unknown, key: unknown) =>
  from instanceof Map ? from.get(textOf(key)) : Array.isArray(from) ? from[Number(key)] : undefined;
const fromRoot = onText((path) => (/^(?:[a-z]+:|\/)/i.test(path) ? path : `/${path}`));
const same: GoFunction = (value) => value;

function trim(text: string, characters: string): string {
  const isKept = (character: string) => !characters.includes(character);
  const all = [...text];
  return all.slice(Math.max(0, all.findIndex(isKept)), all.findLastIndex(isKept) + 1).join("");
}

/** These give a useful result even if an argument is not known, or is the shortcode's body. */
export const CARRYING: Record<string, GoFunction> = {
  print: (...values) => values.map(textOf).join(""),
  printf: (format, ...values) =>
    textOf(format).replace(/%[svdq%]/g, (verb) =>
      verb === "%%" ? "%" : verb === "%q" ? `"${textOf(values.shift())}"` : textOf(values.shift()),
    ),
  slice: (...values) => values,
  dict: (...values) => new Map(values.flatMap((key, at) => (at % 2 ? [] : [[textOf(key), values[at + 1]]]))),
  default: (fallback, value) => (textOf(value) === "" ? fallback : value),
  markdownify: onText((text) => new Html(markdownify(text))),
  safeHTML: onText((text) => new Html(text)),
  safeHTMLAttr: onText((text) => new Html(text)),
  safeURL: same,
  safeCSS: same,
  safeJS: same,
  htmlEscape: same,
  htmlUnescape: same,
  emojify: same,
  string: textOf,
  chomp: onText((text) => text.trimEnd()),
  trim: onText(trim),
  "strings.TrimSpace": onText((text) => text.trim()),
  highlight: onText((text) => new Html(`<pre>${text.replaceAll("<", "&lt;")}</pre>`)),
  warnf: () => "",
  errorf: () => "",
};

/** The commonest of Hugo's other functions. */
export const FUNCTIONS: Record<string, GoFunction> = {
  eq: onText((first, ...others) => others.includes(first)),
  ne: onText((first, second) => first !== second),
  gt: (first, second) => Number(first) > Number(second),
  ge: (first, second) => Number(first) >= Number(second),
  lt: (first, second) => Number(first) < Number(second),
  le: (first, second) => Number(first) <= Number(second),
  not: (value) => !isTrue(value),
  and: (...values) => values.find((value, at) => !isTrue(value) || at === values.length - 1),
  or: (...values) => values.find((value, at) => isTrue(value) || at === values.length - 1),
  cond: (test, first, second) => (isTrue(test) ? first : second),
  len: (value) => (value instanceof Map ? value.size : (Array.isArray(value) ? value : textOf(value)).length),
  index: (from, ...keys) => keys.reduce(itemOf, from),
  isset: (from, key) => itemOf(from, key) !== undefined,
  in: (all, one) => (Array.isArray(all) ? all.map(textOf) : textOf(all)).includes(textOf(one)),
  int: Number,
  lower: onText((text) => text.toLowerCase()),
  upper: onText((text) => text.toUpperCase()),
  title: onText((text) => text.replace(/(?<!\S)\p{Ll}/gu, (letter) => letter.toUpperCase())),
  plainify: onText((text) => text.replace(/<[^<>]*>/g, "")),
  split: onText((text, separator) => text.split(separator)),
  replace: onText((text, old, given) => text.split(old).join(given)),
  hasPrefix: onText((text, start) => text.startsWith(start)),
  "strings.HasPrefix": onText((text, start) => text.startsWith(start)),
  "strings.HasSuffix": onText((text, end) => text.endsWith(end)),
  "strings.Contains": onText((text, part) => text.includes(part)),
  "strings.TrimPrefix": onText((start, text) => (text.startsWith(start) ? text.slice(start.length) : text)),
  "strings.TrimSuffix": onText((end, text) => (end && text.endsWith(end) ? text.slice(0, -end.length) : text)),
  "path.Join": onText(posix.join),
  urlquery: onText(encodeURIComponent),
  querify: onText((...texts) =>
    texts.map((text, at) => (at % 2 ? "=" : at ? "&" : "") + encodeURIComponent(text)).join(""),
  ),
  relURL: fromRoot,
  absURL: fromRoot,
};
