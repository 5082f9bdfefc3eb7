import { requireSmall } from "./limits.js";
import { isFields, isUnknown, MORE, UNKNOWN } from "./values.js";

// The operands can have any type. They are declared as numbers only so that the operators compile.
const BINARY: Record<string, (a: number, b: number) => unknown> = {
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  // biome-ignore lint/suspicious/noDoubleEquals: this is the operator's definition
  "==": (a, b) => a == b,
  // biome-ignore lint/suspicious/noDoubleEquals: this is the operator's definition
  "!=": (a, b) => a != b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

const UNARY: Record<string, (a: unknown) => unknown> = {
  "!": (a) => !a,
  "-": (a) => -Number(a),
  "+": Number,
  typeof: (a) => typeof a,
  void: () => undefined,
};

/** A date that unknown code has changed is kept as an invalid one. */
const isVague = (value: unknown) => isUnknown(value) || (value instanceof Date && Number.isNaN(value.getTime()));

export function binary(operator: string, left: unknown, right: unknown): unknown {
  if (isVague(left) || isVague(right)) return UNKNOWN;
  if (!/^[=!]==$/.test(operator)) requireSmall(left, right);
  if (operator === "in")
    return isFields(right) ? Object.hasOwn(right, String(left)) || (right[MORE] ? UNKNOWN : false) : UNKNOWN;
  const apply = BINARY[operator];
  return apply ? apply(left as number, right as number) : UNKNOWN;
}

export function unary(operator: string, operand: unknown): unknown {
  const apply = UNARY[operator];
  if (operator === "-" || operator === "+") requireSmall(operand);
  return apply && !isVague(operand) ? apply(operand) : UNKNOWN;
}

/** Whether `&&`, `||` or `??` gives its left operand without evaluating the right one. */
export const stopsAt = (operator: string, left: unknown): boolean =>
  operator === "&&" ? !left : operator === "||" ? Boolean(left) : left !== undefined && left !== null;
