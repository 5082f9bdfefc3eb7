import { parentPort } from "node:worker_threads";
import { type RenderTask, renderBatch } from "./batch.js";

parentPort?.on("message", (tasks: RenderTask[]) => parentPort?.postMessage(renderBatch(tasks)));
