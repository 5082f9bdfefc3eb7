import { setFlagsFromString } from "node:v8";

/** V8's defaults suit a machine with memory and cores to spare. These hold for every thread. */
export function suitSmallMachine(): void {
  // A heap would reach four times what it holds before it is collected.
  setFlagsFromString("--heap-growing-percent=20");
  // A collection would wait for helper threads that have no core to run on.
  setFlagsFromString("--no-parallel-scavenge");
  // After one long list, V8 would make such objects in the old generation, where dead ones keep whole pages alive.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // Optimising all that is merely warm would take a third of a large push's processor time. This is 15 times the default.
  const isNode20 = process.versions.node.startsWith("20.");
  setFlagsFromString(isNode20 ? "--interrupt-budget=1000000" : "--invocation-count-for-turbofan=45000");
}
