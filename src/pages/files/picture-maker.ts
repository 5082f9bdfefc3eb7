import { type ChildProcess, fork } from "node:child_process";
import { readFileSync, writeFile } from "node:fs";
import { MAX_DECODING_BYTES } from "../../content/limits.js";
import { orElse } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import { startOnDemand, TimeLimitError } from "../../support/on-demand.js";
import { packaged } from "../../support/paths.js";
import { connect } from "../../support/rpc.js";
import { formatSize, MB } from "../../support/sizes.js";
import type { PictureMethods, PictureTask } from "./picture-process.js";

const TIME_LIMITS = { idleMs: 5000, timeoutMs: 60_000 };
const WATCH_MS = 10;
/** If the process uses more memory than this before a resize, it is replaced. */
const RESTING_BYTES = 60 * MB;
/** Cards need little besides their fonts, which are slow to load again. */
const RESTING_BYTES_FOR_CARD = 180 * MB;
const MAX_BYTES = RESTING_BYTES + MAX_DECODING_BYTES;

/** The picture itself is at fault, so another attempt would fail in the same way. */
export class TooCostlyError extends Error {}

/** The memory that the kernel cannot reclaim, or 0 where there is no /proc. */
function memoryOf({ pid }: ChildProcess): number {
  return orElse(
    0,
    () => 1024 * Number(/^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1] ?? 0),
  );
}

function startProcess() {
  const child = fork(packaged("dist", "pages", "files", "picture-process.js"), {
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // If the machine runs out of memory anyway, Linux then kills this process and spares the server.
  writeFile(`/proc/${child.pid}/oom_score_adj`, "1000", () => {});
  child.unref();
  child.channel?.unref();
  return { ...connect<PictureMethods>(child), memory: () => memoryOf(child), stop: () => child.kill("SIGKILL") };
}

function makeWithinMemory({ call, memory }: ReturnType<typeof startProcess>, task: PictureTask): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const message = `it needs more than ${formatSize(MAX_BYTES)} of memory; scale it down`;
    const watch = setInterval(() => memory() > MAX_BYTES && reject(new TooCostlyError(message)), WATCH_MS);
    call("make", task)
      .then(resolve, reject)
      .finally(() => clearInterval(watch));
  });
}

/**
 * Resizes pictures and draws cards in a separate process, one at a time. A decoder can crash
 * or exhaust memory, and neither sharp nor WebAssembly gives memory back, so the process ends when it is idle.
 */
export function createPictureMaker(): (task: PictureTask) => Promise<Buffer> {
  const { run } = startOnDemand(startProcess, TIME_LIMITS);
  return (task) =>
    run(
      (child) => makeWithinMemory(child, task),
      (child) => child.memory() <= ("card" in task ? RESTING_BYTES_FOR_CARD : RESTING_BYTES),
    ).catch((error) => {
      throw error instanceof TimeLimitError ? new TooCostlyError(`${error.message}; scale it down`) : error;
    });
}

/** A serving process has one, so that two decoders never use its memory at once. */
export const sharedPictureMaker = once(createPictureMaker);
