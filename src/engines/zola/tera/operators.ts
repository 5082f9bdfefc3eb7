import { isTable } from "../../../content/front-matter/field.js";
import { regExpOf } from "./filters.js";
import { asNumber, asText, compare, contains, type Data, fail, isEqual, joined } from "./values.js";

type Operation = (a: Data, b: Data) => Data;

const ofNumbers =
  (operate: (a: number, b: number) => number): Operation =>
  (a, b) => {
    const result = operate(asNumber(a), asNumber(b));
    return Math.abs(result) === Number.POSITIVE_INFINITY ? fail("it divides by zero, or overflows") : result;
  };

/** Each with its precedence. */
export const OPERATORS: Record<string, [precedence: number, operate: Operation]> = {
  in: [4, (a, b) => contains(b, a)],
  "not in": [4, (a, b) => !contains(b, a)],
  "==": [5, isEqual],
  "!=": [5, (a, b) => !isEqual(a, b)],
  "<": [5, (a, b) => compare(a, b) < 0],
  "<=": [5, (a, b) => compare(a, b) <= 0],
  ">": [5, (a, b) => compare(a, b) > 0],
  ">=": [5, (a, b) => compare(a, b) >= 0],
  "+": [7, ofNumbers((a, b) => a + b)],
  "-": [7, ofNumbers((a, b) => a - b)],
  "*": [8, ofNumbers((a, b) => a * b)],
  "/": [8, ofNumbers((a, b) => a / b)],
  "//": [8, ofNumbers((a, b) => Math.floor(a / b))],
  "%": [8, ofNumbers((a, b) => a % b)],
  "~": [8, (a, b) => joined([a, b], "")],
  "**": [9, ofNumbers((a, b) => a ** b)],
};

const isDivisible = (value: Data, by: Data) => asNumber(value) % asNumber(by) === 0;

/** What can follow `is`. No test has more than one argument. */
export const TESTS: Record<string, (value: Data, argument: Data) => boolean> = {
  defined: (value) => value !== undefined,
  undefined: (value) => value === undefined,
  none: (value) => value === null,
  string: (value) => typeof value === "string",
  number: (value) => typeof value === "number",
  integer: (value) => Number.isInteger(value),
  float: (value) => typeof value === "number" && !Number.isInteger(value),
  bool: (value) => typeof value === "boolean",
  array: (value) => Array.isArray(value),
  object: isTable,
  map: isTable,
  iterable: (value) => Array.isArray(value) || isTable(value),
  odd: (value) => !isDivisible(value, 2),
  even: (value) => isDivisible(value, 2),
  divisibleby: isDivisible,
  divisible_by: isDivisible,
  starting_with: (value, start) => asText(value).startsWith(asText(start)),
  ending_with: (value, end) => asText(value).endsWith(asText(end)),
  containing: contains,
  matching: (value, pattern) => regExpOf(pattern).test(asText(value)),
};
