import {
  type Fields,
  isCallable,
  isFields,
  isUnknown,
  MORE,
  partly,
  toDate,
  toScript,
  UNKNOWN,
} from "../script/values.js";

/** As much of a Zod schema as can change what a route sees. Nothing is validated. */
export interface Schema {
  type: "string" | "date" | "array" | "object" | "boolean" | "other";
  isRequired: boolean;
  shape?: Record<string, Schema>;
  parse(value: unknown): unknown;
}

const schemas = new WeakMap<object, Schema>();
const CHECKS =
  "min max length url email regex refine superRefine check describe meta int positive nonnegative nonempty datetime date trim strict passthrough loose readonly nullable gte lte startsWith endsWith".split(
    " ",
  );

const asWritten = (value: unknown) => toScript(value, true);
const UNKNOWN_SCHEMA: Schema = { type: "other", isRequired: false, parse: () => UNKNOWN };
export const NO_SCHEMA: Schema = { type: "other", isRequired: true, parse: asWritten };

export const schemaOf = (value: unknown): Schema => (isFields(value) && schemas.get(value)) || UNKNOWN_SCHEMA;

function objectSchema(fields: unknown, inherited: Record<string, Schema> = {}): unknown {
  if (!isFields(fields) || fields[MORE]) return UNKNOWN;
  const shape = {
    ...inherited,
    ...Object.fromEntries(Object.entries(fields).map(([key, one]) => [key, schemaOf(one)])),
  };
  return expose({
    type: "object",
    isRequired: true,
    shape,
    parse(value) {
      if (!isFields(value)) return value;
      const parsed = Object.entries(shape).map(([key, { parse }]) => [
        key,
        parse(Object.hasOwn(value, key) ? value[key] : undefined),
      ]);
      return { ...(asWritten(value) as Fields), ...Object.fromEntries(parsed) };
    },
  });
}

/** Gives a schema the methods that a script calls on it. */
function expose(schema: Schema): Fields {
  const { parse, shape } = schema;
  const changed = (changes: Partial<Schema>) => expose({ ...schema, ...changes });
  const optional = () =>
    changed({ isRequired: false, parse: (value) => (value === undefined || value === null ? value : parse(value)) });
  const transform = (work: unknown) => changed({ parse: (value) => (isCallable(work) ? work(parse(value)) : UNKNOWN) });
  const exposed: Fields = partly({
    ...Object.fromEntries(CHECKS.map((name) => [name, () => exposed])),
    optional,
    nullish: optional,
    transform,
    default: (given: unknown) =>
      changed({
        isRequired: false,
        parse: (value) => parse(value !== undefined ? value : isCallable(given) ? given() : toScript(given)),
      }),
    toLowerCase: () => transform((text: unknown) => (typeof text === "string" ? text.toLowerCase() : text)),
    or: (other: unknown) => union([exposed, other]),
    array: () => arraySchema(exposed),
    extend: (fields: unknown) => (shape ? objectSchema(fields, shape) : UNKNOWN),
    merge: (other: unknown) =>
      shape && schemaOf(other).shape ? objectSchema({}, { ...shape, ...schemaOf(other).shape }) : UNKNOWN,
  });
  schemas.set(exposed, schema);
  return exposed;
}

const plain =
  (type: Schema["type"], parse: Schema["parse"] = (value) => value) =>
  () =>
    expose({ type, isRequired: true, parse });
const date = plain("date", (value) => (value === undefined || value === null ? value : toDate(value)));

function arraySchema(item: unknown): Fields {
  return plain("array", (value) => (Array.isArray(value) ? value.map(schemaOf(item).parse) : value))();
}

function union(options: unknown): unknown {
  const all = Array.isArray(options) ? options.map(schemaOf) : [UNKNOWN_SCHEMA];
  if (all.includes(UNKNOWN_SCHEMA)) return UNKNOWN;
  const ofType = (value: unknown) => {
    const type = value instanceof Date ? "date" : Array.isArray(value) ? "array" : typeof value;
    return all.find((one) => one.type === type) ?? all.find((one) => !one.isRequired) ?? all[0] ?? NO_SCHEMA;
  };
  const type = all.some((one) => one.type === "date") ? "date" : (all[0]?.type ?? "other");
  return expose({
    type,
    isRequired: all.every((one) => one.isRequired),
    parse: (value) => ofType(asWritten(value)).parse(value),
  });
}

export const image = plain("other", (src) => (typeof src === "string" ? partly({ src: UNKNOWN }) : src));
export const reference = (collection: unknown) =>
  plain("other", (id) => (typeof id === "string" && !isUnknown(collection) ? { id, slug: id, collection } : id))();

export function createZod(): Fields {
  const types = { string: plain("string"), boolean: plain("boolean"), number: plain("other"), date };
  const others = ["enum", "nativeEnum", "literal", "any", "unknown", "record", "url", "email", "null", "tuple"];
  return partly({
    ...types,
    ...Object.fromEntries(others.map((name) => [name, plain("other")])),
    coerce: partly({ date, string: types.string }),
    iso: partly({ date: types.string, datetime: types.string }),
    object: (fields: unknown) => objectSchema(fields),
    array: arraySchema,
    union,
    optional: (inner: unknown) => (isFields(inner) && isCallable(inner.optional) ? inner.optional() : UNKNOWN),
  });
}
