import { posix } from "node:path";
import { DateTime } from "luxon";
import { slugPackages } from "../../content/slug.js";
import { allStrict, strict } from "./members.js";
import { isFields, isUnknown, MORE, partly, toDate, UNKNOWN } from "./values.js";

const MAX_TEXT = 1000;

function formatDate(value: unknown, format: unknown, zone: unknown = "UTC"): unknown {
  const date = toDate(value);
  if (date === UNKNOWN || typeof zone !== "string" || typeof format !== "string" || format.length > MAX_TEXT)
    return UNKNOWN;
  return DateTime.fromJSDate(date, { zone }).setLocale("en").toFormat(format);
}

function luxonDate(value: unknown, options: unknown): unknown {
  const toFormat = (format: unknown) => formatDate(value, format, isFields(options) ? options.zone : undefined);
  return partly({ toFormat, toISODate: () => toFormat("yyyy-MM-dd") });
}

/** Day.js, Moment and date-fns agree with Luxon on the numbers of a date, apart from their case. */
const formatNumbers = (value: unknown, format: unknown, zone?: unknown) =>
  typeof format === "string" &&
  /^(?:(?:yyyy|YYYY|MM?|dd?|DD)(?:[-/._ ]|$)|yyyyMM(?:dd)?$|YYYYMM(?:DD)?$)+$/.test(format)
    ? formatDate(
        value,
        format.replace(/[YD]/g, (letter) => letter.toLowerCase()),
        zone,
      )
    : UNKNOWN;

function dayjsDate(value: unknown, zone?: unknown): unknown {
  const date = toDate(value);
  if (date === UNKNOWN) return UNKNOWN;
  return partly({
    format: (format: unknown) => formatNumbers(date, format, zone),
    valueOf: () => date.getTime(),
    utc: () => dayjsDate(date),
    tz: (other: unknown) => dayjsDate(date, other),
  });
}

/** An option that replaces text could multiply its length. */
const isModest = (option: unknown, depth = 0): boolean =>
  Array.isArray(option)
    ? depth < 2 && option.length <= 4 && option.every((item) => isModest(item, depth + 1))
    : typeof option === "string"
      ? option.length <= 8 && !option.includes("$")
      : !isUnknown(option) && !isFields(option) && typeof option !== "function";

const slugger = (work: (text: string, options: never) => unknown) =>
  strict((text: unknown, options: never) => {
    const isPlain = isFields(options)
      ? !options[MORE] && Object.values(options).every((option) => isModest(option))
      : isModest(options);
    try {
      return typeof text === "string" && text.length <= MAX_TEXT && isPlain ? work(text, options) : UNKNOWN;
    } catch (error) {
      // These packages throw a plain Error for an option that they refuse.
      if (error instanceof Error && error.constructor === Error && !("code" in error)) return UNKNOWN;
      throw error;
    }
  });

/** Other packages differ on punctuation, accents and inner capitals, but all agree on plain words. */
const plainSlug = slugger((text, options) =>
  options === undefined && /^(?:(?:[A-Z]?[a-z\d]+|[A-Z]+)(?:[ -](?!$)|$))*$/.test(text)
    ? text.toLowerCase().replaceAll(" ", "-")
    : UNKNOWN,
);

/** speakingurl, which limax builds on, keeps underscores. It spells out some symbols and transliterates other letters. */
const speakingSlug = slugger((text, options) =>
  options === undefined && /^[\w .,:;!?()/#+-]*$/.test(text)
    ? text.toLowerCase().split(/\W+/).filter(Boolean).join("-")
    : UNKNOWN,
);

/** The packages that blogs commonly make addresses with. */
export function commonPackage(name: string, now: () => number): unknown {
  const { basename, dirname, extname, join, parse } = posix;
  const kebabCase = slugger((text) => slugPackages.kebabCase()(text));
  switch (name.replace(/^node:|\.js$/g, "")) {
    case "path":
      return allStrict({ basename, dirname, extname, join, parse });
    case "luxon":
      return partly({ DateTime: partly({ fromJSDate: luxonDate, fromISO: luxonDate }) });
    case "dayjs":
    case "moment":
      return (value: unknown = now()) => dayjsDate(value);
    case "date-fns":
      return partly({ format: (value: unknown, format: unknown) => formatNumbers(value, format), parseISO: toDate });
    case "github-slugger":
      return partly({ slug: slugger((text) => slugPackages.github().slug(text)), default: UNKNOWN });
    case "slugify":
      return slugger((text, options) => slugPackages.slugify()(text, options));
    case "@sindresorhus/slugify":
      return slugger((text, options) => slugPackages.sindresorhus().default(text, options));
    case "limax":
    case "speakingurl":
      return speakingSlug;
    case "slug":
      return plainSlug;
    case "lodash":
    case "lodash-es":
      return partly({ kebabCase });
    case "lodash.kebabcase":
    case "lodash/kebabCase":
      return kebabCase;
    default:
      return UNKNOWN;
  }
}
