import { Worker, type WorkerOptions } from "node:worker_threads";
import type { EntryPoint } from "./entry-points.js";
import { packaged } from "./paths.js";
import { connect, type Methods } from "./rpc.js";

/** V8 lets a heap grow in proportion to its limit, so a modest limit keeps the peak low. No real job comes near it. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

/** The same limits for a process, whose own would depend on the machine. A young generation is three semi-spaces. */
export const HEAP_FLAGS = [
  `--max-semi-space-size=${HEAP_LIMITS.maxYoungGenerationSizeMb / 3}`,
  `--max-old-space-size=${HEAP_LIMITS.maxOldGenerationSizeMb}`,
  // Without this, the first job stops for a full collection. It is undocumented, so a later Node could refuse to start with it.
  ...(Number.parseInt(process.versions.node, 10) <= 24 ? ["--initial-old-space-size=40"] : []),
];

/** Runs an entry point on a new thread. It calls `connect(parentPort, …)`, and can call `methods`. */
export function startThread<Remote extends Methods>(name: EntryPoint, options: WorkerOptions = {}, methods?: Methods) {
  const worker = new Worker(packaged("dist", name, "main.js"), { resourceLimits: HEAP_LIMITS, ...options });
  return { ...connect<Remote>(worker, methods), stop: () => worker.terminate() };
}

export type Thread<Remote extends Methods> = ReturnType<typeof startThread<Remote>>;
