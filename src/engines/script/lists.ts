import { requireLength, requireSmall } from "./limits.js";
import { type Callable, forget, isCallable, isUnknown, MORE, UNKNOWN } from "./values.js";

type Method = (list: unknown[], ...args: unknown[]) => unknown;

/** Applies a callback to each known item. */
function resultsOf(list: unknown[], callback: unknown): unknown[] {
  return list.map((item, at) => (item === MORE ? MORE : isCallable(callback) ? callback(item, at, list) : UNKNOWN));
}

/** The index of the first item that passes, unless an unknown result comes before it. */
function findIndex(list: unknown[], callback: unknown): number | typeof UNKNOWN {
  for (const [at, item] of list.entries()) {
    const result = item === MORE || !isCallable(callback) ? UNKNOWN : callback(item, at, list);
    if (result) return isUnknown(result) ? UNKNOWN : at;
  }
  return -1;
}

const anyOf = (results: unknown[]) =>
  results.some((result) => result && !isUnknown(result)) || (results.some(isUnknown) && UNKNOWN);
export const not = (value: unknown): unknown => (isUnknown(value) ? UNKNOWN : !value);

/** No caller depends on the order of a list, so items that cannot be compared count as equal. */
function sort(list: unknown[], compare: unknown): unknown[] {
  requireSmall(list);
  if (compare === undefined) return list.some(isUnknown) ? list : list.sort();
  return list.sort((a, b) => {
    const order = isCallable(compare) && a !== MORE && b !== MORE ? compare(a, b) : 0;
    return typeof order === "number" ? order : 0;
  });
}

function flatten(list: unknown[]): unknown[] {
  requireSmall(list);
  return list.flatMap((item) => (item === UNKNOWN ? MORE : item));
}

/** These give as much as is known of a list that is partly unknown. */
const PARTIAL: Record<string, Method> = {
  map: resultsOf,
  flatMap: (list, callback) => flatten(resultsOf(list, callback)),
  flat: (list, depth = 1) => flatten(list).flat(Math.min(Number(depth), 5) - 1),
  filter: (list, callback) =>
    resultsOf(list, callback).flatMap((result, at) => (isUnknown(result) ? [MORE] : result ? [list[at]] : [])),
  forEach: (list, callback) => void resultsOf(list, callback),
  some: (list, callback) => anyOf(resultsOf(list, callback)),
  every: (list, callback) => not(anyOf(resultsOf(list, callback).map(not))),
  includes: (list, sought) =>
    anyOf(list.map((item) => (isUnknown(item) || isUnknown(sought) ? UNKNOWN : item === sought))),
  findIndex,
  find(list, callback) {
    const at = findIndex(list, callback);
    return isUnknown(at) ? at : list[at];
  },
  concat: (list, ...others) => [...list, ...flatten(others)],
  push: (list, ...items) => list.push(...items),
  findLast: (list, callback) => PARTIAL.find?.(list.toReversed(), callback),
  unshift: (list, ...items) => list.unshift(...items),
  sort,
  toSorted: (list, compare) => sort([...list], compare),
  reverse: (list) => list.reverse(),
  toReversed: (list) => list.toReversed(),
  entries: (list) => list.map((item, at) => (item === MORE ? MORE : [at, item])),
  // A list stands in for an iterator.
  values: (list) => [...list],
  toArray: (list) => list,
};
const NATIVE = new Set(["at", "slice", "splice", "pop", "shift", "join", "indexOf", "reduce", "toString"]);

export function listMethod(list: unknown[], name: string): Callable | undefined {
  if (Object.hasOwn(PARTIAL, name)) return (...args) => PARTIAL[name]?.(list, ...args);
  if (!NATIVE.has(name)) return undefined;
  return (...given) => {
    requireSmall(list, given);
    const args = name === "join" && given[0] !== undefined ? [`${given[0]}`] : given;
    if (name === "join") requireLength(list.length * String(args[0]).length);
    const isSearch = name === "indexOf" && list.some(isUnknown);
    if (!list.includes(MORE) && !isSearch && !args.some(isUnknown))
      return Reflect.apply(Reflect.get(Array.prototype, name), list, args);
    if (/^(?:splice|pop|shift)$/.test(name)) forget(list);
    return UNKNOWN;
  };
}
