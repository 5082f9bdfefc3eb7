import { setFlagsFromString } from "node:v8";

/** V8's defaults suit a machine with memory and cores to spare. These hold for every thread. */
export function suitSmallMachine(): void {
  // A heap would reach four times what it holds before it is collected.
  setFlagsFromString("--heap-growing-percent=20");
  // A collection would wait for helper threads that have no core to run on.
  setFlagsFromString("--no-parallel-scavenge");
}
