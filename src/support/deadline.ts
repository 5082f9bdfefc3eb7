import { readFileSync } from "node:fs";
import { createContext, Script } from "node:vm";
import { codeOf } from "./errors.js";

const script = new Script("task()");
let context: { task?: () => void } | undefined;
/** The loads that the current task has requested. It is null outside a deadline. */
let postponed: Set<() => unknown> | null = null;
let interruptions = 0;

/**
 * An interrupted `require` leaves half a module in Node's cache, so nothing is loaded under a deadline. Under one, this
 * returns true, and the task's result is discarded and it restarts after `load` has run.
 */
export function postpone(load: () => unknown): boolean {
  return postponed?.add(load) !== undefined;
}

/** Deadlines cannot be nested. */
export const isUnderDeadline = (): boolean => postponed !== null;

/** Caches a stateful object, and recreates it after an interruption may have corrupted it. */
export function untilInterrupted<T>(make: () => T): () => T {
  let made: { value: T; at: number } | undefined;
  return () => {
    if (made?.at !== interruptions) made = { value: make(), at: interruptions };
    return made.value;
  };
}

/** This thread's CPU time in milliseconds. Outside Linux, the whole process's time is used. */
function processorTime(): number {
  if (process.platform !== "linux") return (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  // proc_pid_stat(5): utime and stime, in hundredths of a second, are the 12th and 13th fields after the name.
  const fields = readFileSync("/proc/thread-self/stat", "latin1")
    .replace(/^.*\) /s, "")
    .split(" ");
  return 10 * (Number(fields[11]) + Number(fields[12]));
}

/** Returns false if the task was interrupted, which works even inside a regular expression. */
function finishesWithin(milliseconds: number, task: () => void): boolean {
  context ??= createContext({});
  const loads = new Set<() => unknown>();
  context.task = task;
  postponed = loads;
  try {
    script.runInContext(context, { timeout: Math.ceil(milliseconds), displayErrors: false });
    return true;
  } catch (error) {
    if (codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") interruptions += 1;
    else if (loads.size === 0) throw error;
    return loads.size > 0;
  } finally {
    context.task = undefined;
    postponed = null;
    for (const load of loads) load();
  }
}

/**
 * Maps items synchronously, giving each `budget` milliseconds of CPU time. `late` gives the result for an item that
 * needs more. V8 interrupts only by wall time, so on a busy machine an item is retried with a longer timeout.
 */
export function mapWithDeadline<Item, Result>(
  items: readonly Item[],
  budget: number,
  work: (item: Item) => Result,
  late: (item: Item) => Result,
): Result[] {
  const results: Result[] = [];
  let timeoutMs = 1.25 * budget;
  while (results.length < items.length) {
    const began = performance.now();
    const used = processorTime();
    let current = results.length;
    let timeBefore = 0;
    // Each deadline starts a thread, so quick items share one.
    const isFinished = finishesWithin(timeoutMs, () => {
      for (; current < items.length && timeBefore < budget / 10; current += 1) {
        const result = work(items[current] as Item);
        if (postponed?.size) return;
        results.push(result);
        timeBefore = performance.now() - began;
      }
    });
    if (isFinished || current < results.length || current === items.length) continue;
    const spent = processorTime() - used - timeBefore;
    if (spent >= budget) results.push(late(items[current] as Item));
    else timeoutMs *= Math.min(4, (1.25 * budget) / Math.max(spent, 1));
  }
  return results;
}
