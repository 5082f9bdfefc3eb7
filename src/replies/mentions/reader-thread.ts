import { parentPort } from "node:worker_threads";
import { readSource, type SourcePage } from "./read-source.js";

parentPort?.on("message", (page: SourcePage) => parentPort?.postMessage(readSource(page)));
