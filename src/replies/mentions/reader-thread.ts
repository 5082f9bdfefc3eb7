import { parentPort } from "node:worker_threads";
import { connect } from "../../support/rpc.js";
import { readSource } from "./read-source.js";

const methods = { readSource };
export type ReaderMethods = typeof methods;

connect(parentPort, methods);
