import { LRUCache } from "lru-cache";
import { costly } from "./limits.js";
import { isFields, MORE, partly, UNKNOWN } from "./values.js";

const MAX_SETTINGS_LENGTH = 500;
/** A formatter holds much more memory than its result. */
const STEPS = 200;

const formatted = new LRUCache<string, string>({ max: 2000 });

type Settings = [locales: string[], options: object];

const isPlain = (value: unknown) => value === undefined || /^(?:string|number|boolean)$/.test(typeof value);

/** The arguments of a formatter in a build that runs in English and in UTC, if they are known. */
function settingsOf(locales: unknown, options: unknown = {}): Settings | undefined {
  const named = [locales ?? []].flat().filter((one) => one !== "default");
  if (!isFields(options) || options[MORE] || ![...named, ...Object.values(options)].every(isPlain)) return undefined;
  const settings: Settings = [[...named.map(String), "en-US"], { ...options, timeZone: options.timeZone ?? "UTC" }];
  return JSON.stringify(settings).length <= MAX_SETTINGS_LENGTH ? settings : undefined;
}

/** `toLocaleString` and its like, of a date or a number. */
export const localeMethod = (owner: Date | number, name: string) =>
  costly(STEPS, (locales, options) => {
    const settings = settingsOf(locales, options);
    if (!settings) return UNKNOWN;
    const key = JSON.stringify([owner, name, settings]);
    const text: string = formatted.get(key) ?? Reflect.apply(Reflect.get(Object(owner), name), owner, settings);
    formatted.set(key, text);
    return text;
  });

export function dateTimeFormat(locales: unknown, options: unknown): unknown {
  const settings = settingsOf(locales, options);
  if (!settings) return UNKNOWN;
  const method = (name: "format" | "formatToParts") =>
    costly(STEPS, (date) =>
      date instanceof Date || typeof date === "number" ? new Intl.DateTimeFormat(...settings)[name](date) : UNKNOWN,
    );
  return partly({ format: method("format"), formatToParts: method("formatToParts") });
}
