import { setFlagsFromString } from "node:v8";

/** With gigabytes free, V8 lets a heap reach four times what it holds before collecting. This holds for every thread. */
export function keepHeapsSmall(): void {
  setFlagsFromString("--heap-growing-percent=30");
}
