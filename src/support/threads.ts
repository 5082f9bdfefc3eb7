import { Worker, type WorkerOptions } from "node:worker_threads";
import { packaged } from "./paths.js";
import { connect, type Methods } from "./rpc.js";

/** V8 lets a heap grow in proportion to its limit, so a modest limit keeps the peak low. No real job comes near it. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

/** Runs a module of dist/ on a new thread. The module calls `connect(parentPort, …)`, and can call `methods`. */
export function startThread<Remote extends Methods>(module: string, options: WorkerOptions = {}, methods?: Methods) {
  const worker = new Worker(packaged("dist", module), { resourceLimits: HEAP_LIMITS, ...options });
  return { ...connect<Remote>(worker, methods), stop: () => worker.terminate() };
}

export type Thread<Remote extends Methods> = ReturnType<typeof startThread<Remote>>;
