import { setFlagsFromString } from "node:v8";

/** These apply to every thread. docs/performance.md records what each flag gains. */
export function suitSmallMachine(): void {
  // By default, a heap grows to four times its live size before it is collected.
  setFlagsFromString("--heap-growing-percent=20");
  // After one long list, V8 would allocate short-lived objects in the old generation.
  setFlagsFromString("--no-allocation-site-pretenuring");
}

/** The flag that sets how much a function runs before it is optimised, and its default. */
const THRESHOLD = process.versions.node.startsWith("20.")
  ? { flag: "--interrupt-budget", usual: 67_584 }
  : { flag: "--invocation-count-for-turbofan", usual: 3000 };

/** Rendering is faster if V8 optimises only the hottest code. Serving keeps the default. */
export async function optimisingOnlyHotCode(work: () => Promise<void>): Promise<void> {
  const { flag, usual } = THRESHOLD;
  setFlagsFromString(`${flag}=${15 * usual}`);
  await work().finally(() => setFlagsFromString(`${flag}=${usual}`));
}
