import { MAX_DECODING_BYTES } from "../../content/limits.js";
import { startHelperProcess } from "../../support/helper-process.js";
import { once } from "../../support/lazy.js";
import { startOnDemand, TimeLimitError } from "../../support/on-demand.js";
import { formatSize, MB } from "../../support/sizes.js";
import type { PictureMethods, PictureTask } from "./picture-process.js";

const TIME_LIMITS = { idleMs: 5000, timeoutMs: 60_000 };
/** If the process uses more memory than this before a resize, it is replaced. */
const RESTING_BYTES = 60 * MB;
/** Cards need little besides their fonts, which are slow to load again. */
const RESTING_BYTES_FOR_CARD = 180 * MB;
const MAX_BYTES = RESTING_BYTES + MAX_DECODING_BYTES;

/** The picture itself is at fault, so another attempt would fail in the same way. */
export class TooCostlyError extends Error {}

const startProcess = () => startHelperProcess<PictureMethods>("pictures");

function makeWithinMemory({ call, withinMemory }: ReturnType<typeof startProcess>, task: PictureTask): Promise<Buffer> {
  const message = `it needs more than ${formatSize(MAX_BYTES)} of memory; scale it down`;
  return withinMemory(call("make", task), MAX_BYTES, new TooCostlyError(message));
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
