import { isUnderDeadline, mapWithDeadline } from "../../support/deadline.js";
import { type Callable, isFields, UNKNOWN } from "./values.js";

/** For the whole life of a realm. Making a value costs steps too, so this also limits a realm to about 50 MB. */
export const MAX_STEPS = 500_000;
/** Steps do not measure the time of a regular expression. */
const MAX_MILLISECONDS = 2000;
const MAX_LENGTH = 4_000_000;
const MAX_OVERRUNS = 5;

export class LimitError extends Error {}

/** The steps that it costs to make a value, without what it refers to. */
export function costOf(value: unknown): number {
  if (typeof value === "string") return value.length / 50;
  if (Array.isArray(value)) return value.length / 10;
  if (value instanceof Set || value instanceof Map) return value.size / 2;
  if (value instanceof URL) return value.href.length / 50;
  if (value instanceof RegExp) return value.source.length / 10;
  return isFields(value) ? Object.keys(value).length / 2 : 0;
}

const extraSteps = new WeakMap<Callable, number>();

/** Marks a built-in whose work costs more than its result shows. */
export function costly(steps: number, work: Callable): Callable {
  extraSteps.set(work, steps);
  return work;
}

export const stepsToCall = (work: Callable): number => extraSteps.get(work) ?? 0;

export function requireLength(length: number): void {
  if (length > MAX_LENGTH) throw new LimitError();
}

/** A list can hold one long value many times, so its size is checked before a built-in flattens it or makes it text. */
export function requireSmall(...values: unknown[]): void {
  let length = 0;
  function measure(value: unknown): void {
    const text = value instanceof URL ? value.href : value instanceof RegExp ? value.source : value;
    length += typeof text === "string" ? text.length + 1 : 10;
    requireLength(length);
    if (Array.isArray(value) || value instanceof Set || value instanceof Map) for (const item of value) measure(item);
  }
  measure(values);
}

const OVERRUN = Symbol("overrun");

function withinLimits<T>(evaluation: () => T): T | typeof OVERRUN {
  function attempt() {
    try {
      return evaluation();
    } catch (error) {
      // A TypeError means that a value of a script could not be converted.
      if ([LimitError, RangeError, TypeError].some((type) => error instanceof type)) return OVERRUN;
      throw error;
    }
  }
  if (isUnderDeadline()) return attempt();
  return mapWithDeadline<null, T | typeof OVERRUN>([null], MAX_MILLISECONDS, attempt, () => OVERRUN)[0] as T;
}

/** Runs an evaluation within the limits. It may be started again, so it must create what it changes. */
export type Bounded = <T>(evaluation: () => T) => T | typeof UNKNOWN;

/** For code that is evaluated for every file. It gives up after a few overruns, so that these do not add up. */
export function createBounded(): Bounded {
  let overruns = 0;
  return (evaluation) => {
    const result = overruns < MAX_OVERRUNS ? withinLimits(evaluation) : OVERRUN;
    if (result !== OVERRUN) return result;
    overruns += 1;
    return UNKNOWN;
  };
}

export const bounded: Bounded = (evaluation) => createBounded()(evaluation);
