import { type ChildProcess, fork } from "node:child_process";
import { readFileSync, writeFile } from "node:fs";
import { MAX_DECODING_BYTES } from "../../content/limits.js";
import { packaged } from "../../support/paths.js";
import { formatSize, MB } from "../../support/sizes.js";
import type { PictureResult, PictureTask } from "./picture-process.js";

const IDLE_MS = 5000;
const DEADLINE_MS = 60_000;
const WATCH_MS = 10;
/** The most that the process may hold before a resize. If it holds more, a new one is started. */
const RESTING_BYTES = 60 * MB;
/** Cards need little besides their fonts, which are slow to load again. */
const RESTING_BYTES_FOR_CARD = 180 * MB;
const MOST_BYTES = RESTING_BYTES + MAX_DECODING_BYTES;

/** The picture itself is at fault, so another attempt would fail in the same way. */
export class TooCostlyError extends Error {}

/** The memory that the kernel cannot reclaim, or 0 where there is no /proc. */
function memoryOf({ pid }: ChildProcess): number {
  try {
    return 1024 * Number(/^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

function startProcess(): ChildProcess {
  const child = fork(packaged("dist", "pages", "files", "picture-process.js"), {
    execArgv: ["--max-semi-space-size=2"],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // If the machine runs out of memory anyway, Linux then kills this process and spares the server.
  writeFile(`/proc/${child.pid}/oom_score_adj`, "1000", () => {});
  child.unref();
  child.channel?.unref();
  return child;
}

function perform(child: ChildProcess, task: PictureTask): Promise<Buffer> {
  const timers: NodeJS.Timeout[] = [];
  return new Promise<Buffer>((resolve, reject) => {
    const refuse = (need: string) => reject(new TooCostlyError(`it needs more than ${need}; scale it down`));
    timers.push(
      setTimeout(refuse, DEADLINE_MS, `${DEADLINE_MS / 1000} s`),
      setInterval(() => memoryOf(child) > MOST_BYTES && refuse(`${formatSize(MOST_BYTES)} of memory`), WATCH_MS),
    );
    child
      .removeAllListeners()
      .on("error", reject)
      .on("exit", (status, signal) => reject(new Error(`its process ended (${signal ?? status})`)))
      .on("message", (result: PictureResult) =>
        "bytes" in result ? resolve(result.bytes) : reject(new Error(result.failure)),
      )
      .send(task);
  }).finally(() => timers.forEach(clearTimeout));
}

/**
 * Resizes pictures and draws cards in a separate process, for a caller that asks for one at a time. A decoder can crash
 * or exhaust memory, and neither sharp nor WebAssembly gives memory back, so the process ends when it is idle.
 */
export function createPictureMaker(): (task: PictureTask) => Promise<Buffer> {
  let child: ChildProcess | undefined;
  let idle: NodeJS.Timeout | undefined;

  function stop(): void {
    child?.kill("SIGKILL");
    child = undefined;
  }

  return async (task) => {
    clearTimeout(idle);
    const mostHeld = "card" in task ? RESTING_BYTES_FOR_CARD : RESTING_BYTES;
    if (child && (!child.connected || memoryOf(child) > mostHeld)) stop();
    child ??= startProcess();
    try {
      const bytes = await perform(child, task);
      idle = setTimeout(stop, IDLE_MS).unref();
      return bytes;
    } catch (error) {
      stop();
      throw error;
    }
  };
}
