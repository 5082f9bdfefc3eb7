import { createContext, Script } from "node:vm";
import { codeOf } from "./errors.js";
import { once } from "./lazy.js";

export class DeadlineError extends Error {}

const script = new Script("task()");
const context = once(() => createContext({}));

/** Runs synchronous work and interrupts it when time is up, even inside a regular expression. */
export function withDeadline<T>(milliseconds: number, task: () => T): T {
  context().task = task;
  try {
    return script.runInContext(context(), { timeout: milliseconds, displayErrors: false }) as T;
  } catch (error) {
    if (codeOf(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new DeadlineError(`it took more than ${milliseconds / 1000} s`);
  } finally {
    context().task = undefined;
  }
}
