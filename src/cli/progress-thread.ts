import { writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import type { Stage } from "../plan/stage.js";
import { startProgress } from "../publish/progress.js";
import { linesOf } from "../publish/report-text.js";
import type { Reporter } from "../publish/reports.js";
import { connect } from "../support/rpc.js";

const { stage, began } = workerData as { stage: Stage; began: number };

// A thread's process.stderr goes through the main thread, which is busy.
const write: Reporter = (report) => void writeSync(2, `${linesOf(report).join("\n")}\n`);

const methods = { onStage: startProgress(stage, write, began).onStage };
export type ProgressMethods = typeof methods;

connect(parentPort, methods);
