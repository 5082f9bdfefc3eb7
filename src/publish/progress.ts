import type { OnStage, Stage } from "../plan/stage.js";
import type { Reporter } from "./reports.js";

const INTERVAL_MS = 1000;

/**
 * Reports the current stage once a second, so a quick job reports nothing. Jobs rarely yield, so this must run on
 * another thread.
 */
export function startProgress(first: Stage, report: Reporter, began = Date.now()): { onStage: OnStage; stop(): void } {
  let stage = first;
  function tick(): void {
    report({ ...stage, is: "progress", seconds: Math.round((Date.now() - began) / 1000) });
    timer = setTimeout(tick, INTERVAL_MS);
  }
  let timer = setTimeout(tick, Math.max(0, began + INTERVAL_MS - Date.now()));
  return {
    onStage(next) {
      stage = next;
    },
    stop: () => clearTimeout(timer),
  };
}
