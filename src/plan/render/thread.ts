import { parentPort } from "node:worker_threads";
import { connect } from "../../support/rpc.js";
import { renderBatch } from "./batch.js";

const methods = { renderBatch };
export type RenderMethods = typeof methods;

connect(parentPort, methods);
