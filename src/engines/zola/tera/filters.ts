import { isTable, type Value } from "../../../content/front-matter/field.js";
import { asciiSlug } from "../../../content/slug.js";
import { escapeHtml } from "../../../support/text.js";
import { dateOf, strftime } from "../../dates.js";
import { foreignRegExp } from "../../paths.js";
import type { Filter } from "./scope.js";
import {
  type Arguments,
  asJson,
  asList,
  asNumber,
  asTable,
  asText,
  checkLength,
  compare,
  type Data,
  fail,
  isEqual,
  isTrue,
  itemsOf,
  joined,
  member,
  memberAt,
  sizeOf,
} from "./values.js";

export const regExpOf = (pattern: Data, flags = ""): RegExp =>
  foreignRegExp(asText(pattern), `${flags}u`) ??
  foreignRegExp(asText(pattern), flags) ??
  fail("Inkhook cannot read its regular expression");

const ofText =
  (filter: (text: string, args: Arguments) => Data): Filter =>
  (value, args) =>
    filter(asText(value), args);

const ofList =
  (filter: (items: Value[], args: Arguments) => Data): Filter =>
  (value, args) =>
    filter(asList(value), args);

function trimStart(text: string, { pat }: Arguments): string {
  if (pat === undefined) return text.trimStart();
  const start = asText(pat);
  let rest = text;
  while (start && rest.startsWith(start)) rest = rest.slice(start.length);
  return rest;
}

function trimEnd(text: string, { pat }: Arguments): string {
  if (pat === undefined) return text.trimEnd();
  const end = asText(pat);
  let rest = text;
  while (end && rest.endsWith(end)) rest = rest.slice(0, -end.length);
  return rest;
}

function regexReplace(text: string, { pattern, rep }: Arguments): string {
  const parts: string[] = [];
  let copied = 0;
  let length = 0;
  for (const match of text.matchAll(regExpOf(pattern, "g"))) {
    const replacement = asText(rep).replace(/\$(?:\$|\{(\w+)\}|(\w+))/g, (_, braced?: string, bare?: string) => {
      const name = braced ?? bare;
      const group = name === undefined ? "$" : (match.groups?.[name] ?? match[Number(name)] ?? "");
      length += group.length;
      checkLength(length);
      return group;
    });
    length += sizeOf(rep);
    checkLength(length);
    parts.push(text.slice(copied, match.index), replacement);
    copied = match.index + match[0].length;
  }
  return parts.join("") + text.slice(copied);
}

function toNumber(value: Data, fallback: Data): number {
  const number = typeof value === "number" ? value : Number(asText(value));
  return typeof value === "string" && Number.isNaN(number) ? asNumber(fallback ?? 0) : number;
}

function date(value: Data, { format = "%Y-%m-%d" }: Arguments): string {
  const written = typeof value === "number" ? new Date(value * 1000).toJSON() : asText(value);
  const moment = dateOf(written, "UTC") ?? fail("it expects a date");
  const aliases: Record<string, string> = { "%F": "%Y-%m-%d", "%T": "%H:%M:%S", "%e": "%-d", "%+": moment.iso };
  return strftime(
    moment,
    asText(format).replace(/%./g, (code) => aliases[code] ?? code),
  );
}

function groupBy(items: Value[], { attribute }: Arguments): Data {
  const groups = new Map<string, Value[]>();
  for (const item of items) {
    const key = asText(memberAt(item, attribute) ?? null);
    if (key) groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return Object.fromEntries(groups);
}

const capitalized = (text: string) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase();
const encoded = (text: string) => encodeURIComponent(Buffer.from(text).toString());
const escaped = ofText(escapeHtml);
const withBreaks = ofText((text) => text.replace(/\r?\n/g, "<br>"));

/** The filters of both versions of Tera, and those of Zola's that need nothing from the site. */
export const FILTERS: Record<string, Filter> = {
  safe: (value) => value,
  default: (value, args) =>
    (args.boolean ? isTrue(value) : value !== undefined && value !== null) ? value : args.value,
  as_str: asText,
  str: asText,
  lower: ofText((text) => text.toLowerCase()),
  upper: ofText((text) => text.toUpperCase()),
  capitalize: ofText(capitalized),
  title: ofText((text) => text.replace(/[\p{L}\d][\p{L}\d']*/gu, capitalized)),
  wordcount: ofText((text) => text.split(/\s+/).filter(Boolean).length),
  trim: ofText((text, args) => trimEnd(trimStart(text, args), args)),
  trim_start: ofText(trimStart),
  trim_end: ofText(trimEnd),
  trim_start_matches: ofText(trimStart),
  trim_end_matches: ofText(trimEnd),
  replace: ofText((text, { from, to }) => joined(text.split(asText(from)), asText(to))),
  regex_replace: ofText(regexReplace),
  // Tera 1 has no escapes in strings, but this filter reads these two.
  split: ofText((text, { pat }) => text.split(asText(pat).replaceAll("\\n", "\n").replaceAll("\\t", "\t"))),
  truncate: ofText((text, { length = 255, end = "…" }) => {
    const characters = [...text];
    return characters.length > asNumber(length) ? characters.slice(0, asNumber(length)).join("") + asText(end) : text;
  }),
  indent: ofText((text, { prefix, width = 4, first }) => {
    const margin = prefix === undefined ? "".padEnd(Math.min(asNumber(width), 100)) : asText(prefix);
    return (first ? margin : "") + joined(text.split("\n"), `\n${margin}`);
  }),
  escape: escaped,
  escape_html: escaped,
  escape_xml: escaped,
  linebreaksbr: withBreaks,
  newlines_to_br: withBreaks,
  addslashes: ofText((text) => text.replace(/["'\\]/g, "\\$&")),
  striptags: ofText((text) => text.replace(/<!--.*?-->|<[^>]*>/gs, "")),
  spaceless: ofText((text) => text.replace(/>\s+</g, "><")),
  slugify: ofText((text) => asciiSlug(text)),
  urlencode: ofText((text) => encoded(text).replaceAll("%2F", "/")),
  urlencode_strict: ofText(encoded),
  base64_encode: ofText((text) => Buffer.from(text).toString("base64")),
  base64_decode: ofText((text) => Buffer.from(text, "base64").toString()),
  json_encode: asJson,
  date,

  int: (value, args) => Math.trunc(toNumber(value, args.default)),
  float: (value, args) => toNumber(value, args.default),
  abs: (value) => Math.abs(asNumber(value)),
  round(value, { method, precision = 0 }) {
    const scale = 10 ** asNumber(precision);
    return Math[method === "ceil" || method === "floor" ? method : "round"](asNumber(value) * scale) / scale;
  },
  num_format: (value) => asNumber(value).toLocaleString("en"),
  pluralize: (value, { singular = "", plural = "s" }) => (Math.abs(asNumber(value)) === 1 ? singular : plural),

  length: (value) => (isTable(value) ? sizeOf(value) : itemsOf(value).length),
  reverse: (value) => (typeof value === "string" ? [...value].reverse().join("") : asList(value).toReversed()),
  first: ofList((items) => items[0] ?? ""),
  last: ofList((items) => items.at(-1) ?? ""),
  nth: ofList((items, { n }) => items[asNumber(n)] ?? ""),
  join: ofList((items, { sep = "" }) => joined(items, asText(sep).replaceAll("\\n", "\n"))),
  slice: ofList((items, { start = 0, end = items.length }) => items.slice(asNumber(start), asNumber(end))),
  concat: ofList((items, args) => items.concat(args.with ?? null)),
  sort: ofList((items, { attribute }) =>
    items.toSorted((a, b) => compare(memberAt(a, attribute), memberAt(b, attribute))),
  ),
  unique: ofList((items, { attribute }) =>
    items.filter(
      (item, at) => at === items.findIndex((other) => isEqual(memberAt(item, attribute), memberAt(other, attribute))),
    ),
  ),
  map: ofList((items, { attribute }) =>
    items.map((item) => memberAt(item, attribute)).filter((value) => value !== undefined),
  ),
  filter: ofList((items, { attribute, value }) =>
    items.filter((item) => {
      const found = memberAt(item, attribute) ?? null;
      return value === undefined ? found !== null : isEqual(found, value);
    }),
  ),
  group_by: ofList(groupBy),
  get: (value, args) => member(asTable(value), args.key) ?? args.default,
  keys: (value) => Object.keys(asTable(value)),
  values: (value) => Object.values(asTable(value)),
  pairs: (value) => Object.entries(asTable(value)),
};
