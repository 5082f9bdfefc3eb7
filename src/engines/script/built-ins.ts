import { dateTimeFormat } from "./locales.js";
import { allStrict, strict } from "./members.js";
import {
  assign,
  type Fields,
  isCallable,
  isFields,
  isUnknown,
  itemsOf,
  MORE,
  partly,
  toDate,
  UNKNOWN,
} from "./values.js";

const entriesOf = (value: unknown) => (isFields(value) && !value[MORE] ? Object.entries(value) : undefined);
const known = (items: unknown[]) => items.map((item) => (isUnknown(item) ? MORE : item));

const mapOf = (items: unknown) =>
  new Map(
    itemsOf(items).map((pair) => (Array.isArray(pair) && !isUnknown(pair[0]) ? [pair[0], pair[1]] : [MORE, UNKNOWN])),
  );

function groupBy(items: unknown, keyOf: unknown): Map<unknown, unknown[]> | typeof UNKNOWN {
  if (!isCallable(keyOf) || itemsOf(items).includes(MORE)) return UNKNOWN;
  const groups = new Map<unknown, unknown[]>();
  for (const item of itemsOf(items)) {
    const key = keyOf(item);
    if (isUnknown(key)) return UNKNOWN;
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** The globals that have no effect outside a script. `now` is the time of the build. */
export function globalsAt(now: () => number): Fields {
  const { floor, ceil, round, min, max, abs } = Math;
  const newDate = (...args: number[]) =>
    args.length > 1 ? new Date(Date.UTC(...(args as [number, number]))) : toDate(args.length > 0 ? args[0] : now());
  return {
    undefined,
    Infinity: Number.POSITIVE_INFINITY,
    ...allStrict({ String, Boolean, parseInt, encodeURI, encodeURIComponent, decodeURI, decodeURIComponent }),
    Number: Object.assign(strict(Number), allStrict({ isNaN: Number.isNaN, parseInt })),
    isNaN: strict((value) => Number.isNaN(Number(value))),
    Math: allStrict({ floor, ceil, round, min, max, abs }),
    Date: Object.assign(strict(newDate), allStrict({ now, parse: (text) => Number(toDate(text)) })),
    Intl: partly({ DateTimeFormat: dateTimeFormat }),
    RegExp: strict(RegExp),
    URL: strict((path: string, base?: string) => new URL(path, base)),
    Set: (items: unknown = []) => new Set(known(itemsOf(items))),
    Map: Object.assign((items: unknown = []) => mapOf(items), partly({ groupBy })),
    Array: partly({
      isArray: strict(Array.isArray),
      from: (items: unknown, each: unknown) =>
        itemsOf(items).map((item, at) => (isCallable(each) && item !== MORE ? each(item, at) : item)),
    }),
    Object: partly({
      keys: (value: unknown) => entriesOf(value)?.map(([key]) => key) ?? [MORE],
      values: (value: unknown) => entriesOf(value)?.map(([, inner]) => inner) ?? [MORE],
      entries: (value: unknown) => entriesOf(value) ?? [MORE],
      fromEntries: (pairs: unknown) =>
        itemsOf(pairs).reduce<Fields>(
          (all, pair) => assign(all, Array.isArray(pair) && !isUnknown(pair[0]) ? { [pair[0]]: pair[1] } : UNKNOWN),
          {},
        ),
      assign: (target: unknown, ...others: unknown[]) => (isFields(target) ? others.reduce(assign, target) : UNKNOWN),
      freeze: (value: unknown) => value,
      groupBy(items: unknown, keyOf: unknown) {
        const groups = groupBy(items, keyOf);
        return groups === UNKNOWN ? groups : Object.fromEntries(groups);
      },
    }),
    Promise: partly({ all: (values: unknown) => values, resolve: (value: unknown) => value }),
  };
}
