import { requireLength, requireSmall } from "./limits.js";
import { listMethod } from "./lists.js";
import { localeMethod } from "./locales.js";
import { type Callable, forget, isCallable, isFields, isUnknown, MORE, partly, UNKNOWN } from "./values.js";

const words = (text: string) => new Set(text.split(" "));
const OF_STRINGS = words(
  "at charAt charCodeAt concat endsWith includes indexOf lastIndexOf localeCompare match normalize padEnd padStart replace replaceAll search slice split startsWith substr substring toLowerCase toUpperCase toString trim trimEnd trimStart valueOf",
);
const OF_NUMBERS = words("toString toFixed valueOf");
const OF_DATES =
  /^(?:getTime|valueOf|toISOString|toJSON|toUTCString|[gs]etUTC(?:FullYear|Month|Date|Day|Hours|Minutes|Seconds))$/;
const OF_URLS = words("href origin protocol host hostname pathname search hash");
const OF_OBJECTS = words("constructor toString valueOf hasOwnProperty __proto__");

/** Wraps a built-in function that needs all its arguments to be known. */
export const strict =
  (work: (...args: never[]) => unknown): Callable =>
  (...args) => {
    requireSmall(args);
    return args.some(isUnknown) ? UNKNOWN : work(...(args as never[]));
  };

export const allStrict = (functions: Record<string, (...args: never[]) => unknown>) =>
  partly(Object.fromEntries(Object.entries(functions).map(([name, work]) => [name, strict(work)])));

const native = (owner: unknown, name: string) =>
  strict((...args: unknown[]) => Reflect.apply(Reflect.get(Object(owner), name), owner, args));

function stringMember(text: string, name: string): unknown {
  const method = name.replace(/^toLocale(?=Lower|Upper)/, "to");
  if (!OF_STRINGS.has(method)) return /^(?:length|\d+)$/.test(name) ? Reflect.get(Object(text), name) : UNKNOWN;
  // Replacing and padding can multiply a length, so the check must come before the call.
  if (method.startsWith("replace"))
    return strict((sought: unknown, given: unknown) => {
      const each = text.length + 1;
      let length = 0;
      function replacer(...found: unknown[]): string {
        const part = `${(given as Callable)(...found)}`;
        length += part.length;
        requireLength(length);
        return part;
      }
      if (isCallable(given)) return native(text, method)(sought, replacer);
      const replacement = String(given);
      requireLength(each * replacement.length * (replacement.includes("$") ? each : 1));
      return native(text, method)(sought, replacement);
    });
  if (!method.startsWith("pad")) return native(text, method);
  return strict((given: unknown, filler: unknown) => {
    const length = Number(given);
    requireLength(length);
    return native(text, method)(length, filler);
  });
}

function collectionMember(owner: Set<unknown> | Map<unknown, unknown>, name: string): unknown {
  const isMap = owner instanceof Map;
  if (name === (isMap ? "set" : "add") || name === "delete")
    return (key: unknown, value: unknown) => {
      if (isUnknown(key)) forget(owner);
      else if (name === "delete") return owner.delete(key);
      else if (isMap) owner.set(key, value);
      else owner.add(key);
      return owner;
    };
  if (owner.has(MORE)) return UNKNOWN;
  if (name === "size") return owner.size;
  if (name === "has" || (name === "get" && isMap)) return native(owner, name);
  if (name === "keys" || name === "values" || name === "entries") return () => [...owner[name]()];
  return name === "forEach" ? native(owner, name) : UNKNOWN;
}

/** Reads a property. Only an object's own data and the listed methods can be reached, never a prototype. */
export function member(owner: unknown, ...[key, ...below]: unknown[]): unknown {
  if (below.length > 0) return member(member(owner, key), ...below);
  if (isUnknown(key) || (typeof key === "object" && key !== null)) return UNKNOWN;
  const name = String(key);
  if (isFields(owner))
    return Object.hasOwn(owner, name) ? owner[name] : owner[MORE] || OF_OBJECTS.has(name) ? UNKNOWN : undefined;
  if (typeof owner === "string") return stringMember(owner, name);
  if (Array.isArray(owner)) {
    if (!/^(?:length|-?\d+|groups|index)$/.test(name)) return listMethod(owner, name) ?? UNKNOWN;
    const value = Reflect.get(owner, name);
    return owner.includes(MORE) ? UNKNOWN : name === "groups" ? { ...value } : value;
  }
  if (owner instanceof Set || owner instanceof Map) return collectionMember(owner, name);
  if (typeof owner === "number" && name === "toLocaleString") return localeMethod(owner, name);
  if (owner instanceof Date) {
    if (/^toLocale(?:Date|Time)?String$/.test(name) && !Number.isNaN(owner.getTime())) return localeMethod(owner, name);
    // The build is assumed to run in UTC.
    const method = name.replace(/^([gs]et)(?!UTC|Time)/, "$1UTC");
    return OF_DATES.test(method) && !Number.isNaN(owner.getTime()) ? native(owner, method) : UNKNOWN;
  }
  if (owner instanceof URL)
    return name === "toString" ? native(owner, name) : OF_URLS.has(name) ? Reflect.get(owner, name) : UNKNOWN;
  if (owner instanceof RegExp) return name === "test" || name === "exec" ? native(owner, name) : UNKNOWN;
  if (typeof owner === "number" || typeof owner === "boolean")
    return OF_NUMBERS.has(name) ? native(owner, name) : UNKNOWN;
  return isCallable(owner) && Object.prototype.propertyIsEnumerable.call(owner, name)
    ? Reflect.get(owner, name)
    : UNKNOWN;
}

/** Writes a property. If that cannot be followed, the object becomes unknown. */
export function setMember(owner: unknown, key: unknown, value: unknown): void {
  const isName = typeof key === "string" || typeof key === "number";
  const isIndex = Array.isArray(owner) && typeof key === "number" && key <= owner.length && !owner.includes(MORE);
  if (isName && key !== "__proto__" && (isFields(owner) || isIndex)) Reflect.set(owner as object, key, value);
  else forget(owner);
}
