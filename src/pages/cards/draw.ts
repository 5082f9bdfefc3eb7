import { type ChildProcess, fork } from "node:child_process";
import { HttpError } from "../../support/errors.js";
import { packaged } from "../../support/paths.js";
import type { Card } from "./card.js";
import type { Drawing } from "./draw-process.js";

const IDLE_MS = 5000;
/** The process grows with each font that it opens. */
const CARDS_PER_PROCESS = 100;
const DEADLINE_MS = 60_000;

/**
 * Draws cards as PNG, for a caller that asks for one at a time. Neither sharp nor WebAssembly gives its memory back,
 * so they run in a process of their own, which is ended when it is idle.
 */
export function createCardDrawer(): (card: Card) => Promise<Buffer> {
  let child: ChildProcess | undefined;
  let timer: NodeJS.Timeout | undefined;
  let waiting: { resolve(png: Buffer): void; reject(error: Error): void } | undefined;

  function stop(cause: string): void {
    clearTimeout(timer);
    child?.kill("SIGKILL");
    waiting?.reject(Object.assign(new HttpError(500, "This card cannot be drawn"), { cause }));
    [child, waiting] = [undefined, undefined];
  }

  function start(): ChildProcess {
    let drawn = 0;
    const started = fork(packaged("dist", "pages", "cards", "draw-process.js"), {
      execArgv: ["--max-semi-space-size=2"],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    started
      .on("error", (error) => child === started && stop(error.message))
      .on("exit", (status, signal) => child === started && stop(`its process ended (${signal ?? status})`))
      .on("message", (drawing: Drawing) => {
        if (child !== started) return;
        if ("failure" in drawing) return stop(drawing.failure);
        clearTimeout(timer);
        timer = setTimeout(stop, IDLE_MS, "idle").unref();
        waiting?.resolve(drawing.png);
        waiting = undefined;
        drawn += 1;
        if (drawn === CARDS_PER_PROCESS) stop("it has drawn its share");
      });
    // Only the deadline of a card in hand keeps this process from ending.
    started.unref();
    started.channel?.unref();
    return started;
  }

  return (card) =>
    new Promise((resolve, reject) => {
      child ??= start();
      waiting = { resolve, reject };
      clearTimeout(timer);
      timer = setTimeout(stop, DEADLINE_MS, `it took more than ${DEADLINE_MS / 1000} s`);
      child.send(card);
    });
}
