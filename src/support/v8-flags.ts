import { setFlagsFromString } from "node:v8";

/** V8's defaults suit a machine with memory and cores to spare. These hold for every thread. */
export function suitSmallMachine(): void {
  // A heap would reach four times what it holds before it is collected.
  setFlagsFromString("--heap-growing-percent=20");
  // A collection would wait for helper threads that have no core to run on.
  setFlagsFromString("--no-parallel-scavenge");
  // After one long list, V8 would make such objects in the old generation, where dead ones keep whole pages alive.
  setFlagsFromString("--no-allocation-site-pretenuring");
}

/** How much a function runs before it is optimised: the flag, and its default. */
const [THRESHOLD, USUAL] = process.versions.node.startsWith("20.")
  ? ["--interrupt-budget", 67_584]
  : ["--invocation-count-for-turbofan", 3000];

/**
 * Optimising all that is merely warm would take a third of the processor time of rendering a blog. Serving is quicker
 * with the default.
 */
export async function optimisingOnlyHotCode(work: () => Promise<void>): Promise<void> {
  setFlagsFromString(`${THRESHOLD}=${15 * USUAL}`);
  await work().finally(() => setFlagsFromString(`${THRESHOLD}=${USUAL}`));
}
